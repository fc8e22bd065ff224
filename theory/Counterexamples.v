(** Where Theorem 4.1 fails as printed, and confluence fails without types, in every ring. *)
Require Import List Ring Setoid.
From Vectorial Require Import Calculus Substitution Equivalence Structural Generation Reduction.
Import ListNotations.

Section Counterexamples.
Variable K : ring.
Implicit Types (G : context K) (U V : unit_type K) (T : type K).

Lemma basis_has_one_summand G b a a' U V :
  basis b -> typing G b (Plus (Scale a (Unit U)) (Scale a' (Unit V))) -> similar U V.
Proof.
  intros Hb H. destruct (basis_terms _ _ _ Hb H) as [W [HU HV]%each_of_unit]. simp. apply equiv_similar. now rewrite HU.
Qed.

Definition endomorphism n : unit_type K := Arrow (UnitVar n) (Unit (UnitVar n)).

(** Split instantiation: [b : X ⊢ (λx y. y) b : 1·(X → X) + 0·(Y → Y)]. *)
Lemma split_instantiation : exists (G : context K) t r T, typing G t T /\ step false B t r /\ ~ typing G r T.
Proof.
  exists [UnitVar 0], (App (Lam (Lam (Var 0))) (Var 0)), (Lam (Var 0)),
    (Plus (Scale (one K) (Unit (endomorphism 0))) (Scale (zero K) (Unit (endomorphism 1)))).
  repeat split.
  - rewrite <- ByUnit.
    apply (ArrowE _ _ _ [UnitSort] (UnitVar 1) (Single (one K) (Unit (endomorphism 0)))
      (Join (Single (one K) [ForUnit (UnitVar 0)]) (Single (zero K) [ForUnit (UnitVar 1)]))); [|easy|].
    + apply (ForallI _ _ UnitSort (Single (one K) _)). simp. rewrite ByUnit. now apply ArrowI, ArrowI, Ax.
    + simp. rewrite ByUnit, ByCommutativity, plus_zero. now apply Ax.
  - now apply AtRoot, (Beta (Lam (Var 0)) (Var 0)).
  - now intros [H%equiv_similar _]%basis_has_one_summand.
Qed.

(** A variable of a closed arrow type has no other arrow type. *)
Lemma closed_variable G n U T V R : (forall m, subst_unit m (Arrow U T) = Arrow U T) ->
  nth_error G n = Some (Arrow U T) -> typing G (Var n) (Unit (Arrow V R)) -> equiv (Unit V) (Unit U).
Proof.
  intros Closed Hn H.
  apply (generation_unit (fun G W => nth_error G n = Some (Arrow U T) -> exists sorts, W = alls sorts (Arrow U T))) in H.
  - destruct H as (W & H%equiv_similar & HW), (HW Hn) as [[] ->]; [apply H | easy].
  - intros D ? (W & HW & ->). exists W. split; auto. exists []. simp. congruence.
  - intros D s W HW HD. destruct HW as [sorts ->]; [|now exists (s :: sorts)].
    now rewrite (map_nth_error _ _ _ HD), <- (unit_identity (Arrow U T)), unit_shifted, !Closed.
  - intros D x W HW HD. destruct (HW HD) as [[|s sorts] [= _ ->]]. exists sorts. now rewrite subst_alls, Closed.
Qed.

Definition anything : unit_type K := All UnitSort (UnitVar 0).
Definition arrow : unit_type K := Arrow anything (Unit anything).
Definition padded : unit_type K := Arrow arrow (Plus (Scale (one K) (Unit arrow)) (Scale (zero K) (Unit anything))).

(** Factorisation inside an argument: with [u : (Y → Y + 0·Z) → Y] and [z : Z], [u (λx. x + 0)] has a type and [u (λx. x)] has none. *)
Lemma factorisation_in_argument : exists (G : context K) t r T, typing G t T /\ step true F t r /\ forall R, ~ typing G r R.
Proof.
  set (G := [Arrow padded (Unit arrow); anything]).
  exists G, (App (Var 0) (Lam (Sum (Var 0) Zero))), (App (Var 0) (Lam (Var 0))). eexists. repeat split.
  - apply (ArrowE _ _ _ [] padded (Single (one K) (Unit arrow)) (Single (one K) [])); simp; rewrite ?ByUnit; auto using Ax.
    apply ArrowI, SumI; [rewrite ByUnit | apply ZeroI with (Var 2)]; now apply Ax.
  - now apply InArg, InLambda, AtRoot, F4.
  - intros R H. enough (Never : nth_error G 0 = Some (Arrow padded (Unit arrow)) -> False) by auto.
    refine (generation (fun (D : context K) _ => nth_error D 0 = Some (Arrow padded (Unit arrow)) -> False) _ _ _ _ G R H); auto.
    + intros D Q (sorts & U & Ts & As & Hu & Sorts & Hr & _) HD. destruct (some_member Ts) as [T HT], (some_member As) as [xs Hxs].
      apply basis_summand with (x := T) in Hu; [|easy..]. apply basis_summand with (x := xs) in Hr; [|easy..].
      rewrite every_member in Sorts. rewrite <- (Sorts _ Hxs) in Hu. apply typing_instance in Hu.
      eapply closed_variable with (2 := HD) in Hu; [rewrite Hu in Hr|easy].
      now apply generation_lambda, basis_has_one_summand in Hr.
    + intros D D' P f T [? s|] _ Never HD; auto. apply Never. rewrite (map_nth_error _ _ _ HD). now destruct s.
Qed.

(** [Y = (λx. y + x x) (λx. y + x x)] reduces to [y + Y], so [Y − Y] reduces to [0] and to [y]. *)
Lemma fixed_point_cancels : exists t : term K, steps true t Zero /\ steps true t (Var 0).
Proof.
  set (half := @Lam K (Sum (Var 1) (App (Var 0) (Var 0)))). set (Y := App half half). set (minus := Times (opp K (one K)) Y).
  assert (Unfolds : reduces true Y (Sum (Var 0) Y)) by (apply ByRule; exists B; now apply (Beta (Sum (Var 1) (App (Var 0) (Var 0))) half)).
  assert (Cancels : reduces true (Sum Y minus) Zero).
  { apply simplifies_reduces. rewrite BySwap. transitivity (Times (add K (opp K (one K)) (one K)) Y); [by_rule @F2|].
    rewrite (Radd_comm (laws K)), (Ropp_def (laws K)). by_rule @E1. }
  exists (Sum Y minus). split; apply steps_closure; auto.
  rewrite (BySum _ _ _ _ _ _ Unfolds (reflexivity minus)), regrouping_back, Cancels. apply simplifies_reduces. by_rule @F4.
Qed.

Lemma leaf_is_normal (t r : term K) : t = Zero \/ t = Var 0 -> steps true t r -> r = t.
Proof.
  intros Leaf H%steps_closure. induction H as [? ? [g []]| |? ? ? _ First _ Second| | | | | | |]; try now destruct Leaf.
  rewrite First in Second; auto.
Qed.

End Counterexamples.
