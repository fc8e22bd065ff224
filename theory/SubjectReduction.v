(** Theorem 4.1, repaired. The induction carries a stronger claim: the reduct has a type that the term has too,
    with no new summand. *)
Require Import List Ring Setoid Morphisms.
From Vectorial Require Import Calculus Substitution Equivalence Structural Generation.
Import ListNotations.

Section SubjectReduction.
Context {K : ring}.
Add Ring scalars : (laws K).
Implicit Types (Ts : @family K (type K)) (As : @family K (list (@instance K))) (G : context K) (t r u : term K) (U V : unit_type K) (T R : type K).

Definition refined t r G T : Prop := exists R, typing G r R /\ typing G t R /\ within R T.
Definition refines t r : Prop := forall G T, typing G t T -> refined t r G T.

Lemma refines_shaped t r : (forall G T, shaped G t T -> refined t r G T) -> refines t r.
Proof.
  intros H. refine (generation _ _ H _ _).
  - intros G T T' HT (R & ? & ? & ?). exists R. now rewrite <- HT.
  - intros G D P f T Action HP (R & Hr & Ht & HR).
    assert (each P R) by eauto using within_each, action_invariant.
    exists (on_each f R). repeat split; eauto using action_typing. apply within_linear; eauto using action_respectful.
Qed.

Lemma refines_kept t r : (forall G T, shaped G t T -> typing G r T) -> refines t r.
Proof. intros H G T Ht. exists T. eauto using retyping, within_refl. Qed.

(** * Applications *)

Section Application.
Variables (G : context K) (sorts : list sort) (U : unit_type K).
Definition function_type Ts := total (fun T => Unit (alls sorts (Arrow U T))) Ts.
Definition argument_type As := total (fun xs => Unit (subst_unit (filling xs) U)) As.
Definition result_type Ts As : type K := total (fun T => total (fun xs => subst_type (filling xs) T) As) Ts.

Lemma result_within Ts As Ts' As' :
  every (member Ts) Ts' -> every (member As) As' -> within (result_type Ts' As') (result_type Ts As).
Proof.
  rewrite !every_member. intros HT HA. apply within_total. intros T ?. apply within_total. intros xs ?.
  apply within_member with T; auto. apply within_member with (x := xs); auto using within_refl.
Qed.

Lemma result_join Ts As As' : equiv (result_type Ts (Join As As')) (Plus (result_type Ts As) (result_type Ts As')).
Proof.
  unfold result_type. induction Ts; simp; [now rewrite ByDistributivity | now rewrite IHTs1, IHTs2, plus_shuffle].
Qed.

Lemma result_scale a Ts As : equiv (result_type Ts (scale_family a As)) (Scale a (result_type Ts As)).
Proof.
  unfold result_type. induction Ts; simp; [|now rewrite IHTs1, IHTs2, ByDistributivity].
  rewrite total_scale, !ByComposition. apply scale_equal. ring.
Qed.

(** The rule applies to any parts of the two families. *)
Lemma apply_parts As t r Ts' As' : every (fun xs => map sort_of xs = sorts) As -> every (member As) As' ->
  typing G t (function_type Ts') -> typing G r (argument_type As') -> typing G (App t r) (result_type Ts' As').
Proof. rewrite !every_member. intros. eapply ArrowE; eauto. apply every_member. auto. Qed.

End Application.

Lemma every_own {X} (c : @family K X) : every (member c) c.
Proof. now apply every_member. Qed.

Local Hint Resolve within_refl within_left within_right within_scale within_scaled within_plus every_own every_scale : parts.

(** Writes a part of the type of a function or of an argument as the total of a family. *)
Local Ltac part R Whole c Hc :=
  lazymatch type of Whole with
  | equiv ?T _ => destruct (within_as_total _ _ R (ltac:(rewrite Whole; auto with parts) : within R T)) as (c & Hc & ?)
  end.

Local Ltac application :=
  apply refines_shaped; intros G ? (sorts & U & Ts & As & Ht & Sorts & Hr & ->); fold (result_type Ts As);
  pose proof (fun t r Ts' As' => apply_parts G sorts U As t r Ts' As' Sorts) as Apply; unfold function_type, argument_type in Apply.

Lemma refines_factor a b t left right :
  (forall G T, typing G left T <-> typing G (Times a t) T) -> (forall G T, typing G right T <-> typing G (Times b t) T) ->
  refines (Sum left right) (Times (add K a b) t).
Proof.
  intros Left Right. apply refines_shaped. intros G ? (T & T' & (R & Ht & HT)%Left%generation_times & _ & ->).
  exists (Scale (add K a b) R). rewrite HT. repeat split; auto using ScaleI with parts.
  rewrite <- ByFactorisation. apply SumI; [apply Left | apply Right]; now apply ScaleI.
Qed.

Lemma typing_times_one t G T : typing G t T <-> typing G (Times (one K) t) T.
Proof.
  split; [intros; rewrite <- ByUnit; now apply ScaleI|]. intros (R & H & HT)%generation_times. now rewrite HT, ByUnit.
Qed.

Lemma rewrite_refines g t r : rewrite g t r -> refines t r.
Proof.
  destruct 1.
  - apply refines_kept. intros G ? (R & H & ->). eapply ZeroI; eauto.
  - apply refines_kept. intros G ? (R & H & ->). now rewrite ByUnit.
  - apply refines_kept. intros G ? (R & H & ->).
    rewrite (generation_zero _ _ H), (scale_scale _ _ (zero K)) by ring. eapply ZeroI; eauto.
  - apply refines_kept. intros G ? (R & (R' & H & HR)%generation_times & ->). rewrite HR, ByComposition. now apply ScaleI.
  - apply refines_kept. intros G ? (R & (Q & Q' & ? & ? & HR)%generation_sum & ->).
    rewrite HR, <- ByDistributivity. auto using SumI, ScaleI.
  - now apply refines_factor.
  - now apply refines_factor; [|apply typing_times_one].
  - apply refines_factor; apply typing_times_one.
  - apply refines_shaped. intros G ? (R & R' & H & _ & ->). exists R. repeat split; auto with parts.
    rewrite <- (plus_zero R), ByCommutativity. eauto using SumI, ZeroI.
  - application. destruct (some_member Ts) as [T HT], (some_member As) as [xs Hxs].
    apply basis_summand with (x := T) in Ht; [|easy..]. apply basis_summand with (x := xs) in Hr; [|easy..].
    exists (result_type (Single (one K) T) (Single (one K) xs)). repeat split; [| |now apply result_within].
    + unfold result_type. simp. rewrite !ByUnit. rewrite every_member in Sorts. apply typing_beta with U; now rewrite ?Sorts.
    + apply Apply; simp; now rewrite ?ByUnit.
  - application. apply generation_sum in Ht as (R & R' & H & H' & Whole). part R Whole c Hc. part R' Whole d Hd.
    rewrite Hc in H. rewrite Hd in H'. exists (result_type (Join c d) As).
    repeat split; [apply SumI; apply Apply | apply Apply | apply result_within]; simp; auto using SumI with parts.
  - application. apply generation_sum in Hr as (R & R' & H & H' & Whole). part R Whole c Hc. part R' Whole d Hd.
    rewrite Hc in H. rewrite Hd in H'. exists (result_type Ts (Join c d)).
    repeat split; [rewrite result_join; apply SumI; apply Apply | apply Apply | apply result_within]; simp; auto using SumI with parts.
  - application. apply generation_times in Ht as (R & H & Whole). part R Whole c Hc. rewrite Hc in H.
    exists (result_type (scale_family a c) As). repeat split; [| apply Apply | apply result_within]; auto with parts.
    + unfold result_type. rewrite total_scale. apply ScaleI, Apply; auto with parts.
    + rewrite total_scale. now apply ScaleI.
  - application. apply generation_times in Hr as (R & H & Whole). part R Whole c Hc. rewrite Hc in H.
    exists (result_type Ts (scale_family a c)). repeat split; [| apply Apply | apply result_within]; auto with parts.
    + rewrite result_scale. now apply ScaleI, Apply.
    + rewrite total_scale. now apply ScaleI.
  - application. exists (result_type (scale_family (zero K) Ts) As). repeat split; [| apply Apply | apply result_within]; auto with parts.
    + unfold result_type. rewrite total_scale. eapply ZeroI, ArrowE; eauto.
    + rewrite total_scale. eapply ZeroI; eauto.
  - application. exists (result_type Ts (scale_family (zero K) As)). repeat split; [| apply Apply | apply result_within]; auto with parts.
    + rewrite result_scale. eapply ZeroI, ArrowE; eauto.
    + rewrite total_scale. eapply ZeroI; eauto.
Qed.

Lemma step_refines g t r : step false g t r -> refines t r.
Proof.
  induction 1; try discriminate.
  - eapply rewrite_refines; eauto.
  - apply refines_shaped. intros G ? (T & (R & ? & ? & ?)%IHstep & ->). exists (Scale a R). auto 6 using ScaleI with parts.
  - apply refines_shaped. intros G ? (Q & T & ? & (R & ? & ? & ?)%IHstep & ->). exists (Plus Q R). auto 7 using SumI with parts.
  - application. apply IHstep in Ht as (R & H1 & H2 & (c & Hc & ?)%within_as_total). rewrite Hc in H1, H2.
    exists (result_type c As). auto 6 using result_within with parts.
  - application. apply IHstep in Hr as (R & H1 & H2 & (c & Hc & ?)%within_as_total). rewrite Hc in H1, H2.
    exists (result_type Ts c). auto 6 using result_within with parts.
  - intros G T (R & Hr%(typing_same _ _ H1) & Ht%(typing_same _ _ H) & ?)%(typing_same _ _ H)%IHstep. now exists R.
Qed.

(** [R ≡ (0+1)·R ⊒ 0·R + 1·T ≡ T] *)
Lemma within_order G t R T : typing G t R -> typing G t T -> within R T -> order G R T.
Proof.
  intros HR HT Within. eapply OrderTrans; [|eapply OrderTrans; [exact (OrderFactor _ _ _ _ (zero K) (one K) HR HT)|]]; apply OrderRefl.
  - rewrite <- (ByUnit R) at 1. apply scale_equal. ring.
  - now rewrite ByUnit.
Qed.

Lemma step_refines_type G g t r T : typing G t T -> step false g t r -> exists R, typing G r R /\ typing G t R /\ order G R T.
Proof. intros H Step. destruct (step_refines _ _ _ Step _ _ H) as (R & ? & ? & ?). eauto 6 using within_order. Qed.

End SubjectReduction.
