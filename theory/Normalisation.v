(** A term that halts is strongly normalising: its evaluation has a finite cost, and every step lowers it. *)
Require Import Arith Lia Setoid Morphisms.
From Vectorial Require Import Calculus Substitution Reduction Evaluation Extended.

Section Normalisation.
Context {K : ring}.
Implicit Types (t r f b : term K) (fuel : nat).
Local Open Scope extended_scope.

(** * The cost of a term *)

(** The cost of all that is done with the end of a branch. A branch that is stuck ends in [Zero], whose price is the unit of cost. *)
Definition prices := term K -> extended.
Implicit Types (k : prices).

Section WithCalls.
Variable call : term K -> prices -> extended.

Definition applying k f b : extended :=
  k Zero + k Zero + match f, b with Lam body, (Var _ | Lam _) => call (called body b) k | _, _ => Finite 0 end.

(** The constants are chosen so that each rule of the groups E, F and A saves a unit. *)
Fixpoint cost_with t k : extended :=
  match t with
  | Var _ => k t + k Zero
  | Lam body => k t + k Zero + call (called body (Var 0)) (fun _ => k Zero)
  | App t r => cost_with t (fun f => cost_with r (applying k f))
  | Zero => k Zero
  | Times _ t => cost_with t k + cost_with t k + k Zero
  | Sum t r => cost_with t k + cost_with r k + (k Zero + k Zero)
  end.
End WithCalls.

(** A call takes fuel, and costs infinitely much when there is none. *)
Fixpoint call_cost fuel : term K -> prices -> extended :=
  match fuel with O => fun _ _ => Infinite | S fuel => cost_with (call_cost fuel) end.
Notation cost fuel := (cost_with (call_cost fuel)).

(** * Cost is linear in the prices, and falls with more fuel *)

Definition cheaper (call call' : term K -> prices -> extended) : Prop :=
  forall t k k', (forall b, k b <= k' b) -> call t k <= call' t k'.

Lemma cost_with_cheaper call call' : cheaper call call' -> cheaper (cost_with call) (cost_with call').
Proof.
  intros Calls t. induction t; intros k k' Hk; simpl; repeat apply plus_monotone; auto.
  apply IHt1. intros f. apply IHt2. intros b. repeat apply plus_monotone; auto. destruct f, b; auto; reflexivity.
Qed.

Lemma call_cost_cheaper less : forall more, (less <= more)%nat -> cheaper (call_cost more) (call_cost less).
Proof.
  induction less; intros more Fuel; [intros t k k' _; simpl; arithmetic|].
  destruct more; [lia|]. apply cost_with_cheaper, IHless. lia.
Qed.

Lemma cost_monotone fuel t k k' : (forall b, k b <= k' b) -> cost fuel t k <= cost fuel t k'.
Proof. now apply cost_with_cheaper, call_cost_cheaper. Qed.

Definition additive (call : term K -> prices -> extended) : Prop :=
  forall t k k1 k2, (forall b, k b = k1 b + k2 b) -> call t k = call t k1 + call t k2.

Lemma plus_exchange w x y z : w + x + (y + z) = w + y + (x + z).
Proof. arithmetic. Qed.

Lemma cost_with_additive call : additive call -> additive (cost_with call).
Proof.
  assert (Both : forall x x1 x2 y y1 y2, x = x1 + x2 -> y = y1 + y2 -> x + y = x1 + y1 + (x2 + y2)).
  { intros ? ? ? ? ? ? -> ->. apply plus_exchange. }
  intros Calls t. induction t; intros k k1 k2 Hk; simpl; auto 6.
  apply IHt1. intros f. apply IHt2. intros b. apply Both; auto. destruct f, b; auto.
Qed.

Lemma cost_additive fuel t k1 k2 : cost fuel t (fun b => k1 b + k2 b) = cost fuel t k1 + cost fuel t k2.
Proof.
  apply cost_with_additive; auto. clear. induction fuel; [easy | now apply cost_with_additive].
Qed.

Lemma plus_left x y z : x <= y -> x <= y + z.
Proof. arithmetic. Qed.

Lemma plus_right x y z : x <= z -> x <= y + z.
Proof. arithmetic. Qed.

Lemma cost_at_least_unit fuel t : forall k, k Zero <= cost fuel t k.
Proof.
  induction t; intros k; simpl; auto using plus_left, plus_right, (reflexivity (R := at_most)).
  rewrite <- IHt1, <- IHt2. now apply plus_left, plus_left.
Qed.

Lemma cost_of_basis fuel b k : basis b -> k b <= cost fuel b k.
Proof. destruct b; try easy; intros _; simpl; now repeat apply plus_left. Qed.

(** * Each rule saves a unit *)

Lemma two_units_left fuel r k f : k Zero + k Zero <= cost fuel r (applying (call_cost fuel) k f).
Proof. rewrite <- cost_at_least_unit. now apply plus_left. Qed.

Lemma two_units_right fuel t k : k Zero + k Zero <= cost fuel t (fun f => applying (call_cost fuel) k f Zero).
Proof. rewrite <- cost_at_least_unit. now apply plus_left. Qed.

Lemma rule_saves fuel g t r k : rewrite g t r -> k Zero + cost fuel r k <= cost fuel t k.
Proof.
  destruct 1; simpl; rewrite ?cost_additive.
  1, 2: pose proof (cost_at_least_unit fuel t k).
  1-9: arithmetic.
  - rewrite <- (plus_left _ _ _ (plus_left _ _ _ (reflexivity _))), <- (cost_of_basis _ b _ H).
    assert (Call : cost fuel (called t b) k <= call_cost fuel (called t b) k) by now apply (call_cost_cheaper fuel (S fuel)); auto.
    apply plus_monotone; [now apply plus_left | now destruct b].
  - pose proof (two_units_left fuel u k Zero). arithmetic.
  - pose proof (two_units_right fuel t k). arithmetic.
  - pose proof (two_units_left fuel r k Zero). arithmetic.
  - pose proof (two_units_right fuel t k). arithmetic.
  - apply two_units_left.
  - apply two_units_right.
Qed.

(** * So does each step *)

(** Steps inside an abstraction do not make it dearer. *)
Definition fair k : Prop := forall f f', reduces true f f' -> k (Lam f') <= k (Lam f).
Definition never_rises (call : term K -> prices -> extended) : Prop :=
  forall t r, reduces true t r -> forall k, fair k -> call r k <= call t k.

Lemma fair_constant x : fair (fun _ => x).
Proof. intros f f' _. reflexivity. Qed.

Lemma fair_argument call k f : never_rises call -> fair k -> fair (applying call k f).
Proof.
  intros Calls Fair b b' H. apply plus_monotone; [reflexivity|]. destruct f; try reflexivity.
  apply Calls; auto. apply closure_argument; auto using any_rule_stable, ByBody.
Qed.

Lemma fair_function fuel k r : never_rises (call_cost fuel) -> fair k -> fair (fun f => cost fuel r (applying (call_cost fuel) k f)).
Proof.
  intros Calls Fair f f' H. apply cost_monotone. intros b. apply plus_monotone; [reflexivity|].
  destruct b; try reflexivity; apply Calls; auto; now apply closure_body; auto using any_rule_stable.
Qed.

Lemma call_cost_never_rises fuel : never_rises (call_cost fuel).
Proof.
  induction fuel as [|fuel Calls]; [easy|].
  assert (Body : forall f f' k, reduces true f f' -> fair k -> cost fuel (Lam f') k <= cost fuel (Lam f) k).
  { intros f f' k H Fair. repeat apply plus_monotone; auto; [reflexivity|].
    apply Calls; [now apply closure_body; auto using any_rule_stable | apply fair_constant]. }
  induction 1 as [t r [g Rule]| | | | | | | | |]; intros k Fair; auto using same_closure; simpl in *.
  - rewrite <- (rule_saves _ _ _ _ _ Rule). now apply plus_right.
  - reflexivity.
  - etransitivity; eauto.
  - arithmetic.
  - arithmetic.
  - apply Body; auto using same_closure.
  - now apply Body.
  - rewrite IHclosure1 by now apply fair_function. apply cost_monotone. intros f. now apply IHclosure2, fair_argument.
  - now rewrite IHclosure.
  - now rewrite IHclosure1, IHclosure2.
Qed.

Definition saves (call : term K -> prices -> extended) : Prop :=
  forall g t r, step true g t r -> forall k, fair k -> k Zero + call r k <= call t k.

Lemma step_saves fuel : saves (call_cost fuel).
Proof.
  induction fuel as [|fuel Calls]; [intros g t r _ k _; simpl; arithmetic|]. pose proof (call_cost_never_rises fuel) as Falls.
  induction 1; intros k Fair; simpl in *.
  - eapply rule_saves; eauto.
  - specialize (IHstep k Fair). arithmetic.
  - specialize (IHstep k Fair). arithmetic.
  - rewrite <- (IHstep _ (fair_function _ _ u Falls Fair)), <- two_units_left. apply plus_monotone; [now apply plus_left | reflexivity].
  - rewrite <- (cost_monotone _ u _ _ (fun f => IHstep _ (fair_argument _ _ f Falls Fair))), cost_additive, <- two_units_right.
    apply plus_monotone; [now apply plus_left | reflexivity].
  - pose proof (Fair _ _ (step_closure _ _ _ _ H0)).
    pose proof (Calls g _ _ (step_stable _ _ _ _ _ (of_basis_push (Var 0) I) H0) _ (fair_constant (k Zero))). unfold called. arithmetic.
  - pose proof (fun t r H => call_cost_never_rises (S fuel) t r (same_closure _ _ _ _ H) k Fair) as Same. simpl in Same.
    now rewrite (Same _ _ H1), IHstep, (Same _ _ H).
Qed.

(** * A term that halts has a finite cost *)

Definition finally_finite (x : nat -> extended) : Prop := exists enough, forall fuel, (enough <= fuel)%nat -> x fuel <> Infinite.

Lemma finite_plus x y : finally_finite x -> finally_finite y -> finally_finite (fun fuel => x fuel + y fuel).
Proof.
  intros [m Hx] [n Hy]. exists (m + n)%nat. intros fuel Enough.
  specialize (Hx fuel ltac:(lia)). specialize (Hy fuel ltac:(lia)). now destruct (x fuel), (y fuel).
Qed.

Lemma finite_constant n : finally_finite (fun _ => Finite n).
Proof. now exists 0. Qed.

Lemma finite_shifted x : finally_finite (fun fuel => x (S fuel)) <-> finally_finite x.
Proof. split; intros [n H]; exists (S n); intros fuel ?; [destruct fuel; [lia|]|]; apply H; lia. Qed.

Definition affordable t (k : nat -> prices) : Prop := forall b, b = Zero \/ yields t b -> finally_finite (fun fuel => k fuel b).

Lemma finite_call t (k : nat -> prices) : (forall k : nat -> prices, affordable t k -> finally_finite (fun fuel => cost fuel t (k fuel))) ->
  affordable t k -> finally_finite (fun fuel => call_cost fuel t (k fuel)).
Proof.
  intros H Hk. apply finite_shifted, (H (fun fuel => k (S fuel))). intros b Hb. now apply (finite_shifted (fun fuel => k fuel b)), Hk.
Qed.

Lemma halting_cost t : halts t -> forall k : nat -> prices, affordable t k -> finally_finite (fun fuel => cost fuel t (k fuel)).
Proof.
  induction 1 as [| | | | | t r _ IHt _ IHr _ IH]; intros k Hk; simpl; repeat apply finite_plus; auto with evaluation.
  - apply (finite_call _ (fun fuel _ => k fuel Zero)); auto. intros b _. auto.
  - apply IHhalts. intros b []; auto with evaluation.
  - apply IHhalts. intros b []; auto with evaluation.
  - apply IHhalts1. intros b []; auto with evaluation.
  - apply IHhalts2. intros b []; auto with evaluation.
  - apply IHt. intros f Hf. apply IHr. intros b Hb. repeat apply finite_plus; auto.
    destruct f; try apply finite_constant. destruct Hf as [[=]|Hf], Hb as [->|Hb]; [apply finite_constant|].
    destruct b; try apply finite_constant; apply finite_call; auto; intros c []; eauto with evaluation.
Qed.

Lemma finite_cost_normalises strong fuel n :
  forall t, cost fuel t (fun _ => Finite 1) = Finite n -> Acc (fun r t => exists g, step strong g t r) t.
Proof.
  induction n as [n IH] using lt_wf_ind. intros t Cost. constructor. intros r [g Step%step_strong].
  pose proof (step_saves (S fuel) _ _ _ Step _ (fair_constant (Finite 1))) as Saves. simpl in Saves. rewrite Cost in Saves.
  destruct (cost fuel r _) as [m|] eqn:Less; [now apply (IH m) | easy].
Qed.

Theorem halting_normalises strong t : halts t -> Acc (fun r t => exists g, step strong g t r) t.
Proof.
  intros H. destruct (halting_cost t H (fun _ _ => Finite 1) (fun _ _ => finite_constant 1)) as [fuel Enough].
  specialize (Enough fuel (le_n _)). destruct (cost fuel t _) eqn:Cost; [eapply finite_cost_normalises; eauto | easy].
Qed.

End Normalisation.
