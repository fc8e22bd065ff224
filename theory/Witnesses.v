(** A typing of [0] rests on a term that evaluation never sees. Writing [0·u] for [0] brings that term into view. *)
Require Import List Ring.
From Vectorial Require Import Calculus Substitution Reduction Evaluation.
Import ListNotations.

Section Witnesses.
Context {K : ring}.
Add Ring scalars : (laws K).
Implicit Types (t r u : term K).

(** The second term is the first with a witness for each [0]. *)
Inductive witnessed : term K -> term K -> Prop :=
| WitnessedVar n : witnessed (Var n) (Var n)
| WitnessedLam t t' : witnessed t t' -> witnessed (Lam t) (Lam t')
| WitnessedApp t t' r r' : witnessed t t' -> witnessed r r' -> witnessed (App t r) (App t' r')
| WitnessedZero u u' : witnessed u u' -> witnessed Zero (Times (zero K) u')
| WitnessedTimes a t t' : witnessed t t' -> witnessed (Times a t) (Times a t')
| WitnessedSum t t' r r' : witnessed t t' -> witnessed r r' -> witnessed (Sum t r) (Sum t' r').

Lemma typing_witnessed G t T : typing G t T -> exists t', witnessed t t' /\ typing G t' T.
Proof.
  induction 1; try destruct IHtyping as (? & ? & ?); try destruct IHtyping1 as (? & ? & ?), IHtyping2 as (? & ? & ?).
  all: eauto using witnessed, ScaleI, Ax, ArrowI, ArrowE, ForallI, ForallE, SumI, Equiv.
Qed.

Lemma witnessed_rename t t' : witnessed t t' -> forall f, witnessed (rename_term f t) (rename_term f t').
Proof. induction 1; intros f; simpl; try solve [constructor; auto]. eapply WitnessedZero, (IHwitnessed f). Qed.

Lemma witnessed_subst t t' : witnessed t t' ->
  forall s s', (forall n, witnessed (s n) (s' n)) -> witnessed (subst_term s t) (subst_term s' t').
Proof.
  induction 1; intros s s' Hs; simpl; eauto using witnessed.
  apply WitnessedLam, IHwitnessed. intros []; simpl; eauto using witnessed, witnessed_rename.
Qed.

Lemma witnessed_called f f' b b' : witnessed f f' -> witnessed b b' -> witnessed (called f b) (called f' b').
Proof. intros. apply witnessed_subst; auto. intros []; simpl; auto using WitnessedVar. Qed.

Definition zero_free t' : Prop := exists t, witnessed t t'.

Lemma zero_free_parts t : zero_free t ->
  match t with Zero => False | Var _ => True | Lam t | Times _ t => zero_free t | App t r | Sum t r => zero_free t /\ zero_free r end.
Proof. unfold zero_free. intros [? []]; eauto. Qed.

Lemma zero_free_called f b : zero_free f -> zero_free b -> zero_free (called f b).
Proof. intros [] []. eexists. apply witnessed_called; eauto. Qed.

Lemma zero_free_yields t b : yields t b -> zero_free t -> zero_free b.
Proof.
  induction 1; auto; intros Free%zero_free_parts; intuition auto.
  apply IHyields3, zero_free_called; auto. now apply (zero_free_parts (Lam f)).
Qed.

Inductive witnessed_frame : frame -> frame -> Prop :=
| WitnessedArgument r r' : witnessed r r' -> witnessed_frame (Argument r) (Argument r')
| WitnessedFunction f f' : witnessed f f' -> witnessed_frame (Function f) (Function f').

Lemma witnessed_weighs t' s' w : weighs t' s' w -> forall t s, witnessed t t' -> Forall2 witnessed_frame s s' -> weighs t s w.
Proof.
  induction 1; intros t0 s0 Ht Hs; inversion Ht; subst; try solve [constructor; auto using witnessed_frame].
  - inversion Hs. constructor.
  - inversion_clear Hs as [|? ? ? ? Next]. inversion_clear Next. constructor; auto using witnessed_frame.
  - inversion_clear Hs as [|? ? ? ? Next]. inversion_clear Next. constructor; auto using witnessed_called, WitnessedLam.
  - replace (mul K (zero K) w) with (zero K) by ring. constructor.
Qed.

End Witnesses.
