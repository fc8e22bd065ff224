(** A weak evaluator, which never factorises. [yields] and [halts] follow its branches, and [weighs] adds up their coefficients. *)
Require Import List Ring Setoid.
From Vectorial Require Import Calculus Substitution Equivalence.
Import ListNotations.

Section Evaluation.
Context {K : ring}.
Add Ring scalars : (laws K).
Implicit Types (t r : term K).

(** An abstraction is given by its body, here and below. *)
Definition called (f b : term K) : term K := subst_term (push (Lam b) Var) f.

Inductive yields : term K -> term K -> Prop :=
| YieldsLam b : yields (Lam b) b
| YieldsTimes a t b : yields t b -> yields (Times a t) b
| YieldsLeft t r b : yields t b -> yields (Sum t r) b
| YieldsRight t r b : yields r b -> yields (Sum t r) b
| YieldsApp t r f b c : yields t f -> yields r b -> yields (called f b) c -> yields (App t r) c.

Inductive halts : term K -> Prop :=
| HaltsLam b : halts (Lam b)
| HaltsZero : halts Zero
| HaltsTimes a t : halts t -> halts (Times a t)
| HaltsSum t r : halts t -> halts r -> halts (Sum t r)
| HaltsApp t r : halts t -> halts r -> (forall f b, yields t f -> yields r b -> halts (called f b)) -> halts (App t r).

(** What is still to be done with each abstraction. *)
Inductive frame := Argument (r : term K) | Function (f : term K).

Inductive weighs : term K -> list frame -> K -> Prop :=
| WeighsValue b : weighs (Lam b) [] (one K)
| WeighsFunction f r s w : weighs r (Function f :: s) w -> weighs (Lam f) (Argument r :: s) w
| WeighsArgument f b s w : weighs (called f b) s w -> weighs (Lam b) (Function f :: s) w
| WeighsApp t r s w : weighs t (Argument r :: s) w -> weighs (App t r) s w
| WeighsZero s : weighs Zero s (zero K)
| WeighsTimes a t s w : weighs t s w -> weighs (Times a t) s (mul K a w)
| WeighsSum t r s v w : weighs t s v -> weighs r s w -> weighs (Sum t r) s (add K v w).

Lemma weighs_once t s v : weighs t s v -> forall w, weighs t s w -> v = w.
Proof. induction 1; inversion 1; subst; auto; f_equal; auto. Qed.

(** * The evaluator takes steps of Figure 1 *)

Definition framed t (next : frame) : term K := match next with Argument r => App t r | Function f => App (Lam f) t end.
Definition plugged t (s : list frame) : term K := fold_left framed s t.

Lemma steps_inside (C : term K -> term K) :
  (forall t r, same t r -> same (C t) (C r)) -> (forall g t r, step false g t r -> step false g (C t) (C r)) ->
  forall t r, steps false t r -> steps false (C t) (C r).
Proof. induction 3; eauto using Done, More. Qed.

Lemma steps_sum t t' r r' : steps false t t' -> steps false r r' -> steps false (Sum t r) (Sum t' r').
Proof.
  intros Ht Hr. apply steps_trans with (Sum t r').
  - apply (steps_inside (Sum t)); auto using SameSum, SameRefl, InSum.
  - apply (steps_inside (fun t => Sum t r')); eauto 6 using SameSum, SameRefl, InSum, Modulo, SameComm.
Qed.

Lemma step_plugged g s : forall t r, step false g t r -> step false g (plugged t s) (plugged r s).
Proof. induction s as [|[] s]; simpl; auto using InFun, InArg. Qed.

Lemma plugged_linear s :
  steps false (plugged Zero s) Zero /\
  (forall a t, steps false (plugged (Times a t) s) (Times a (plugged t s))) /\
  (forall t r, steps false (plugged (Sum t r) s) (Sum (plugged t s) (plugged r s))).
Proof.
  induction s as [|[] s (? & ? & ?)]; repeat split; intros; simpl; auto using Done, SameRefl;
    (eapply More; [apply step_plugged, AtRoot; now constructor | auto]).
Qed.

Lemma weighs_value t s w : weighs t s w -> exists v, steps false (plugged t s) v /\ value v w.
Proof.
  induction 1; auto; try destruct IHweighs as (u & Steps & Value).
  - exists (Lam b). auto using Done, SameRefl, ValueLam.
  - exists u. split; auto. eapply More; [|exact Steps]. now apply (step_plugged B s), AtRoot, Beta.
  - exists Zero. split; [apply plugged_linear | constructor].
  - exists (Times a u). split; [|now constructor]. eapply steps_trans; [apply plugged_linear|].
    apply (steps_inside (Times a)); auto using SameTimes, InScale.
  - destruct IHweighs1 as (u & ? & ?), IHweighs2 as (u' & ? & ?). exists (Sum u u'). split; [|now constructor].
    eapply steps_trans; [apply plugged_linear | now apply steps_sum].
Qed.

End Evaluation.

#[export] Hint Resolve YieldsLam YieldsTimes YieldsLeft YieldsRight YieldsApp HaltsTimes HaltsApp : evaluation.
