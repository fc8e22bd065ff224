(** Many steps at once, as a congruence, so that a proof may rewrite with them. *)
Require Import Setoid Morphisms.
From Vectorial Require Import Calculus Substitution Equivalence.

Section Reduction.
Context {K : ring}.
Implicit Types (t r b f : term K) (s : nat -> term K) (R : relation (term K)).

(** What [(λx. f) b] reduces to. *)
Definition called f b : term K := subst_term (push b Var) f.

(** Any number of uses of [R], modulo [same], and under an abstraction only if [strong]. *)
Inductive closure (strong : bool) R : relation (term K) :=
| ByRule t r : R t r -> closure strong R t r
| ByNone t : closure strong R t t
| ByBoth t r u : closure strong R t r -> closure strong R r u -> closure strong R t u
| BySwap t r : closure strong R (Sum t r) (Sum r t)
| ByRegrouping t r u : closure strong R (Sum t (Sum r u)) (Sum (Sum t r) u)
| BySameBody t r : same t r -> closure strong R (Lam t) (Lam r)
| ByBody t r : strong = true -> closure strong R t r -> closure strong R (Lam t) (Lam r)
| ByApp t t' r r' : closure strong R t t' -> closure strong R r r' -> closure strong R (App t r) (App t' r')
| ByTimes a t r : closure strong R t r -> closure strong R (Times a t) (Times a r)
| BySum t t' r r' : closure strong R t t' -> closure strong R r r' -> closure strong R (Sum t r) (Sum t' r').

Definition any_rule t r : Prop := exists g, rewrite g t r.
Definition algebraic_rule t r : Prop := exists g, g <> B /\ rewrite g t r.
Definition either_way R t r : Prop := R t r \/ R r t.

#[export] Instance closure_preorder strong R : PreOrder (closure strong R) := Build_PreOrder _ (ByNone _ _) (ByBoth _ _).

#[export] Instance App_closure strong R : Proper (closure strong R ++> closure strong R ++> closure strong R) App.
Proof. intros ? ? ? ? ?. now apply ByApp. Qed.

#[export] Instance Times_closure strong R a : Proper (closure strong R ++> closure strong R) (Times a).
Proof. intros ? ?. apply ByTimes. Qed.

#[export] Instance Sum_closure strong R : Proper (closure strong R ++> closure strong R ++> closure strong R) Sum.
Proof. intros ? ? ? ? ?. now apply BySum. Qed.

Lemma regrouping_back strong R t r u : closure strong R (Sum (Sum t r) u) (Sum t (Sum r u)).
Proof. now rewrite BySwap, ByRegrouping, BySwap, ByRegrouping, BySwap. Qed.

Lemma same_closure strong R t r : same t r -> closure strong R t r.
Proof.
  intros H. enough (closure strong R t r /\ closure strong R r t) by tauto.
  induction H; intuition eauto using closure, regrouping_back, SameSym.
Qed.

Lemma closure_impl strong R R' t r : (forall t r, R t r -> R' t r) -> closure strong R t r -> closure strong R' t r.
Proof. induction 2; eauto using closure. Qed.

#[export] Instance either_way_symmetric strong R : Symmetric (closure strong (either_way R)).
Proof. induction 1; eauto using closure, regrouping_back, SameSym. apply ByRule. now apply or_comm. Qed.

Lemma by_algebra strong {g t r} : rewrite g t r -> g <> B -> closure strong algebraic_rule t r.
Proof. intros. apply ByRule. now exists g. Qed.

Lemma simplifies_equal strong t r : closure strong algebraic_rule t r -> closure strong (either_way algebraic_rule) t r.
Proof. apply closure_impl. now left. Qed.

Lemma simplifies_reduces strong t r : closure strong algebraic_rule t r -> closure strong any_rule t r.
Proof. apply closure_impl. intros ? ? (g & _ & ?). now exists g. Qed.

(** * Application is linear on either side *)

Record is_linear (C : term K -> term K) : Prop := {
  linear_inside : forall strong R t r, closure strong R t r -> closure strong R (C t) (C r);
  linear_zero : algebraic_rule (C Zero) Zero;
  linear_times : forall a t, algebraic_rule (C (Times a t)) (Times a (C t));
  linear_sum : forall t r, algebraic_rule (C (Sum t r)) (Sum (C t) (C r)) }.

Lemma linear_in_function r : is_linear (fun t => App t r).
Proof. split; intros; [now apply ByApp | exists A; split; [easy | constructor]..]. Qed.

Lemma linear_in_argument t : is_linear (App t).
Proof. split; intros; [now apply ByApp | exists A; split; [easy | constructor]..]. Qed.

(** * [closure] and [steps] agree *)

Lemma step_closure strong g t r : step strong g t r -> closure strong any_rule t r.
Proof. induction 1; eauto 6 using closure, same_closure. apply ByRule. now exists g. Qed.

Lemma step_strong strong g t r : step strong g t r -> step true g t r.
Proof. induction 1; eauto using AtRoot, InScale, InSum, InFun, InArg, InLambda, Modulo. Qed.

Lemma steps_inside strong (C : term K -> term K) :
  (forall t r, same t r -> same (C t) (C r)) -> (forall g t r, step strong g t r -> step strong g (C t) (C r)) ->
  forall t r, steps strong t r -> steps strong (C t) (C r).
Proof. induction 3; eauto using Done, More. Qed.

Lemma steps_closure strong t r : steps strong t r <-> closure strong any_rule t r.
Proof.
  split; [induction 1; eauto using same_closure, step_closure, ByBoth|].
  induction 1 as [t r [g ?]| | | | | | |t t' r r'| |t t' r r']; eauto using Done, More, AtRoot, SameRefl, SameComm, SameAssoc, SameLam, steps_trans.
  - apply (steps_inside _ Lam); auto using SameLam, InLambda.
  - apply steps_trans with (App t r').
    + apply (steps_inside _ (App t)); auto using SameApp, SameRefl, InArg.
    + apply (steps_inside _ (fun t => App t r')); auto using SameApp, SameRefl, InFun.
  - apply (steps_inside _ (Times a)); auto using SameTimes, InScale.
  - apply steps_trans with (Sum t r').
    + apply (steps_inside _ (Sum t)); auto using SameSum, SameRefl, InSum.
    + apply (steps_inside _ (fun t => Sum t r')); eauto 6 using SameSum, SameRefl, InSum, Modulo, SameComm.
Qed.

(** * Substitution of basis terms keeps every step *)

Definition of_basis s : Prop := forall n, basis (s n).
Definition stable R : Prop := forall t r s, of_basis s -> R t r -> R (subst_term s t) (subst_term s r).

Lemma of_basis_lift s : of_basis s -> of_basis (lift_terms s).
Proof. intros H [|n]; simpl; auto. specialize (H n). now destruct (s n). Qed.

Lemma of_basis_push b : basis b -> of_basis (push b Var).
Proof. now intros H []. Qed.

Lemma rewrite_stable g : stable (rewrite g).
Proof.
  intros t r s Hs []; try solve [constructor].
  replace (subst_term s (subst_term _ _)) with (subst_term (push (subst_term s b) Var) (subst_term (lift_terms s) t0)).
  - apply Beta. destruct b; simpl; auto.
  - rewrite subst_under_beta. symmetry. apply subst_subst. now intros [].
Qed.

Lemma step_stable strong g : stable (step strong g).
Proof.
  intros t r s Hs H. revert s Hs. induction H; intros s Hs; simpl; auto using InScale, InSum, InFun, InArg.
  - now apply AtRoot, rewrite_stable.
  - now apply InLambda, IHstep, of_basis_lift.
  - eapply Modulo; eauto using same_subst.
Qed.

Lemma any_rule_stable : stable any_rule.
Proof. intros t r s Hs [g H]. exists g. now apply rewrite_stable. Qed.

Lemma algebraic_stable : stable (either_way algebraic_rule).
Proof. intros t r s Hs [(g & ? & ?)|(g & ? & ?)]; [left|right]; exists g; split; auto; now apply rewrite_stable. Qed.

Lemma closure_stable strong R : stable R -> stable (closure strong R).
Proof.
  intros HR t r s Hs H. revert s Hs. induction H; intros s Hs; simpl; eauto using closure, same_subst.
  now apply ByBody, IHclosure, of_basis_lift.
Qed.

Lemma closure_body strong R f f' b : stable R -> basis b -> closure strong R f f' -> closure strong R (called f b) (called f' b).
Proof. intros. apply closure_stable; auto using of_basis_push. Qed.

Lemma related_substitutions (Q : relation (term K)) :
  Q Zero Zero -> (forall n, Q (Var n) (Var n)) -> (forall t r, Q t r -> Q (Lam t) (Lam r)) -> (forall a t r, Q t r -> Q (Times a t) (Times a r)) ->
  (forall t t' r r', Q t t' -> Q r r' -> Q (App t r) (App t' r') /\ Q (Sum t r) (Sum t' r')) -> stable Q ->
  forall f b b', Q b b' -> Q (called f b) (called f b').
Proof.
  intros ? ? OnLam ? OnBoth Stable f b b' Hb.
  enough (All : forall s s', (forall n, Q (s n) (s' n)) -> Q (subst_term s f) (subst_term s' f)) by (apply All; intros []; simpl; auto).
  induction f; intros s s' Hs; simpl; auto; try (apply OnBoth; auto).
  apply OnLam, IHf. intros []; simpl; auto. rewrite !rename_as_subst. now apply Stable.
Qed.

Lemma same_argument f b b' : same b b' -> same (called f b) (called f b').
Proof. apply related_substitutions; auto using SameRefl, SameLam, SameTimes, SameApp, SameSum. intros t r s _ H. now apply same_subst. Qed.

Lemma closure_argument R f b b' : stable R -> closure true R b b' -> closure true R (called f b) (called f b').
Proof. intros HR. apply related_substitutions; auto using ByNone, ByBody, ByTimes, ByApp, BySum, closure_stable. Qed.

End Reduction.

Notation reduces strong := (closure strong any_rule).
(** By the groups E, F and A. *)
Notation simplifies strong := (closure strong algebraic_rule).
(** By the same rules in either direction: equality as vectors. *)
Notation equal strong := (closure strong (either_way algebraic_rule)).

(** One rule of the groups E, F and A, at the root. *)
Ltac by_rule rule := solve [eapply by_algebra; [apply rule | easy] | eapply simplifies_equal, by_algebra; [apply rule | easy]].
