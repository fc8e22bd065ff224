(** An evaluator that never factorises. [yields] and [halts] follow its branches, and [weighs] adds up their coefficients. *)
Require Import List Ring Setoid.
From Vectorial Require Import Calculus Corollaries Substitution Equivalence Reduction.
Import ListNotations.

Section Evaluation.
Context {K : ring}.
Add Ring scalars : (laws K).
Implicit Types (t r : term K).

(** The basis terms that the branches end in. *)
Inductive yields : term K -> term K -> Prop :=
| YieldsVar n : yields (Var n) (Var n)
| YieldsLam f : yields (Lam f) (Lam f)
| YieldsTimes a t b : yields t b -> yields (Times a t) b
| YieldsLeft t r b : yields t b -> yields (Sum t r) b
| YieldsRight t r b : yields r b -> yields (Sum t r) b
| YieldsApp t r f b c : yields t (Lam f) -> yields r b -> yields (called f b) c -> yields (App t r) c.

(** Every branch ends, and so does each abstraction on the way when it is called with a variable. *)
Inductive halts : term K -> Prop :=
| HaltsVar n : halts (Var n)
| HaltsLam f : halts (called f (Var 0)) -> halts (Lam f)
| HaltsZero : halts Zero
| HaltsTimes a t : halts t -> halts (Times a t)
| HaltsSum t r : halts t -> halts r -> halts (Sum t r)
| HaltsApp t r : halts t -> halts r -> (forall f b, yields t (Lam f) -> yields r b -> halts (called f b)) -> halts (App t r).

Lemma yields_basis t b : yields t b -> basis b.
Proof. now induction 1. Qed.

Lemma yields_halts t b : yields t b -> halts t -> halts b.
Proof. induction 1; auto; inversion 1; auto. Qed.

Lemma algebraic_halts t : no_abstraction t -> halts t.
Proof.
  assert (Never : forall t b, yields t b -> no_abstraction t -> no_abstraction b) by (induction 1; simpl in *; tauto).
  induction t; simpl; intros H; try easy; constructor; try tauto. intros f b Hf. now apply Never in Hf.
Qed.

(** What is still to be done with each abstraction. A function is given by its body. *)
Inductive frame := Argument (r : term K) | Function (f : term K).

Inductive weighs : term K -> list frame -> K -> Prop :=
| WeighsValue b : weighs (Lam b) [] (one K)
| WeighsFunction f r s w : weighs r (Function f :: s) w -> weighs (Lam f) (Argument r :: s) w
| WeighsArgument f b s w : weighs (called f (Lam b)) s w -> weighs (Lam b) (Function f :: s) w
| WeighsApp t r s w : weighs t (Argument r :: s) w -> weighs (App t r) s w
| WeighsZero s : weighs Zero s (zero K)
| WeighsTimes a t s w : weighs t s w -> weighs (Times a t) s (mul K a w)
| WeighsSum t r s v w : weighs t s v -> weighs r s w -> weighs (Sum t r) s (add K v w).

Lemma weighs_once t s v : weighs t s v -> forall w, weighs t s w -> v = w.
Proof. induction 1; inversion 1; subst; auto; f_equal; auto. Qed.

(** * The evaluator takes steps of Figure 1 *)

Definition framed t (next : frame) : term K := match next with Argument r => App t r | Function f => App (Lam f) t end.
Definition plugged t (s : list frame) : term K := fold_left framed s t.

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
    now apply steps_closure, ByTimes, steps_closure.
  - destruct IHweighs1 as (u & ? & ?), IHweighs2 as (u' & ? & ?). exists (Sum u u'). split; [|now constructor].
    eapply steps_trans; [apply plugged_linear | apply steps_closure, BySum; now apply steps_closure].
Qed.

End Evaluation.

#[export] Hint Resolve YieldsVar YieldsLam YieldsTimes YieldsLeft YieldsRight YieldsApp HaltsTimes HaltsApp : evaluation.
