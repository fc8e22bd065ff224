(** What the type of a term says about its parts: the paper's generation lemmas. *)
Require Import List Ring Setoid Morphisms.
From Vectorial Require Import Calculus Substitution Equivalence Structural.
Import ListNotations.

Section Generation.
Context {K : ring}.
Add Ring scalars : (laws K).
Implicit Types (G D : context K) (t r : term K) (U V : unit_type K) (T R : type K).

(** The last rule that builds the term. *)
Definition shaped G t T : Prop :=
  match t with
  | Var n => exists U, nth_error G n = Some U /\ T = Unit U
  | Lam t => exists U R, typing (U :: G) t R /\ T = Unit (Arrow U R)
  | App t r => exists sorts U Ts As,
      typing G t (total (fun T => Unit (alls sorts (Arrow U T))) Ts) /\ every (fun xs => map sort_of xs = sorts) As /\
      typing G r (total (fun xs => Unit (subst_unit (filling xs) U)) As) /\
      T = total (fun T => total (fun xs => subst_type (filling xs) T) As) Ts
  | Zero => exists t R, typing G t R /\ T = Scale (zero K) R
  | Times a t => exists R, typing G t R /\ T = Scale a R
  | Sum t r => exists R R', typing G t R /\ typing G r R' /\ T = Plus R R'
  end.

(** * [∀I] and [∀E] act on each summand *)

Definition instantiated x U : unit_type K := match U with All _ V => subst_unit (filling [x]) V | _ => U end.
Definition quantified s U : Prop := match U with All s' _ => s' = s | _ => False end.

Inductive action : context K -> context K -> (unit_type K -> Prop) -> (unit_type K -> unit_type K) -> Prop :=
| Generalising G s : action (map (shift_unit s) G) G (fun _ => True) (All s)
| Instantiating G x : action G G (quantified (sort_of x)) (instantiated x).

Definition on_each (f : unit_type K -> unit_type K) : type K -> type K := linear (fun U => Unit (f U)).

Lemma action_invariant {G D P f} : action G D P f -> invariant P.
Proof. intros [] U V H%equiv_similar; auto. destruct U, V; simp; intuition congruence. Qed.

Lemma action_respectful {G D P f} : action G D P f -> respectful (fun U => Unit (f U)).
Proof.
  intros [] U V H; [now constructor|]. pose proof (equiv_similar _ _ H) as Similar.
  destruct U, V; simp; try easy. exact (equiv_subst _ _ (proj2 Similar) _).
Qed.

Lemma action_equiv {G D P f T R} : action G D P f -> equiv T R -> each P T -> each P R /\ equiv (on_each f T) (on_each f R).
Proof.
  intros Action H HT. split; [eapply each_equiv | apply linear_equiv]; eauto using action_invariant, action_respectful.
Qed.

Lemma action_typing {G D P f} t T : action G D P f -> typing G t T -> each P T -> typing D t (on_each f T).
Proof.
  intros Action H HT. pose proof (fun R HR => proj2 (@action_equiv _ _ _ _ T R Action HR HT)) as Image. destruct Action.
  - destruct (as_total (fun _ => True) (fun U => U) T) as (c & Hc & _).
    { revert HT. apply each_impl. intros U _. now exists U. }
    rewrite (Image _ Hc). unfold on_each. rewrite linear_total. apply ForallI. now rewrite Hc in H.
  - destruct (as_total (fun _ => True) (All (sort_of x)) T) as (c & Hc & _).
    { revert HT. apply each_impl. intros [| |s U]; simp; try easy. intros ->. now exists U. }
    rewrite (Image _ Hc). unfold on_each. rewrite linear_total. apply ForallE. now rewrite Hc in H.
Qed.

(** To prove something of every typing of a term, prove it of the shaped ones, and that [≡], [∀I] and [∀E] keep it. *)
Lemma generation (Q : context K -> type K -> Prop) t :
  (forall G T, shaped G t T -> Q G T) ->
  (forall G T R, equiv T R -> Q G T -> Q G R) ->
  (forall G D P f T, action G D P f -> each P T -> Q G T -> Q D (on_each f T)) ->
  forall G T, typing G t T -> Q G T.
Proof.
  intros Shaped Equivalent Acted G T H. induction H; try solve [apply Shaped; simp; eauto 9]; eauto.
  - pose proof (Acted _ _ _ _ (total Unit Us) (Generalising G s)) as Goal. unfold on_each in Goal.
    rewrite linear_total, each_total in Goal. simpl in Goal. auto.
  - pose proof (Acted _ _ _ _ (total (fun U => Unit (All (sort_of x) U)) Us) (Instantiating G x)) as Goal. unfold on_each in Goal.
    rewrite linear_total, each_total in Goal. simpl in Goal. auto.
Qed.

Lemma retyping t r : (forall G T, shaped G t T -> typing G r T) -> forall G T, typing G t T -> typing G r T.
Proof. intros H. apply generation; eauto using Equiv, action_typing. Qed.

(** * The generation lemmas *)

Lemma generation_sum t r : forall G T, typing G (Sum t r) T -> exists R R', typing G t R /\ typing G r R' /\ equiv T (Plus R R').
Proof.
  apply generation.
  - intros G T (R & R' & Ht & Hr & ->). now exists R, R'.
  - intros G T T' H (R & R' & Ht & Hr & HT). exists R, R'. now rewrite <- H.
  - intros G D P f T Action HP (R & R' & Ht & Hr & HT). destruct (action_equiv Action HT HP) as [[] Image].
    exists (on_each f R), (on_each f R'). eauto 6 using action_typing.
Qed.

Lemma generation_times a t : forall G T, typing G (Times a t) T -> exists R, typing G t R /\ equiv T (Scale a R).
Proof.
  apply generation.
  - intros G T (R & Ht & ->). now exists R.
  - intros G T T' H (R & Ht & HT). exists R. now rewrite <- H.
  - intros G D P f T Action HP (R & Ht & HT). destruct (action_equiv Action HT HP) as [HR Image].
    exists (on_each f R). eauto using action_typing.
Qed.

Lemma generation_zero : forall G T, typing G Zero T -> equiv T (Scale (zero K) T).
Proof.
  apply generation.
  - intros G T (t & R & _ & ->). symmetry. apply scale_scale. ring.
  - intros G T R H. now rewrite H.
  - intros G D P f T Action HP HT. apply (action_equiv Action HT HP).
Qed.

(** A basis term has unit types alone. [W] is what else is known of them. *)
Lemma generation_unit (W : context K -> unit_type K -> Prop) t :
  (forall G T, shaped G t T -> exists U, T = Unit U /\ W G U) ->
  (forall G s U, W (map (shift_unit s) G) U -> W G (All s U)) ->
  (forall G x U, W G (All (sort_of x) U) -> W G (subst_unit (filling [x]) U)) ->
  forall G T, typing G t T -> exists U, equiv T (Unit U) /\ W G U.
Proof.
  intros Shaped Generalised Instantiated. apply generation.
  - intros G T (U & -> & HU)%Shaped. now exists U.
  - intros G T R H (U & HT & HU). exists U. now rewrite <- H.
  - intros G D P f T Action HP (U & HT & HU). destruct (action_equiv Action HT HP) as [PU Image].
    exists (f U). split; [exact Image|]. destruct Action; auto. destruct U; simp; subst; easy || auto.
Qed.

Lemma basis_terms G b T : basis b -> typing G b T -> exists U, equiv T (Unit U).
Proof.
  intros Hb H. apply (generation_unit (fun _ _ => True)) in H; auto; [firstorder|].
  destruct b; try easy; [intros D R (U & _ & ->) | intros D R (U & R' & _ & ->)]; eauto.
Qed.

Lemma basis_summand {X} G b (f : X -> unit_type K) c x :
  basis b -> typing G b (total (fun x => Unit (f x)) c) -> member c x -> typing G b (Unit (f x)).
Proof.
  intros Hb H Hx. destruct (basis_terms _ _ _ Hb H) as [U HU]. rewrite HU in H.
  apply each_of_unit in HU. rewrite each_total in HU. now rewrite (HU x Hx : equiv _ _).
Qed.

Fixpoint abstraction G t U : Prop :=
  match U with
  | UnitVar _ => False
  | Arrow U T => typing (U :: G) t T
  | All s U => abstraction (map (shift_unit s) G) t U
  end.

Lemma abstraction_subst t U : forall G m, abstraction G t U -> abstraction (map (subst_unit m) G) t (subst_unit m U).
Proof.
  induction U; simp; intros G m H; try easy; [exact (type_substitution _ _ _ H m)|]. rewrite <- map_lift_shift. auto.
Qed.

Lemma generation_lambda G t U T : typing G (Lam t) (Unit (Arrow U T)) -> typing (U :: G) t T.
Proof.
  intros H. apply (generation_unit (fun G => abstraction G t)) in H; auto.
  - destruct H as (V & HV%equiv_similar & H), V; try easy. destruct HV as [HU ->]. now apply context_equiv with V.
  - intros D R (V & R' & Ht & ->). eauto.
  - intros D x V HV. simp. apply abstraction_subst with (m := filling [x]) in HV.
    rewrite map_map, (map_ext _ (fun U => U)), map_id in HV; auto.
    intros W. rewrite <- (unit_identity W) at 2. apply (extend_shift identity).
Qed.

Lemma typing_instance G t xs U : typing G t (Unit (alls (map sort_of xs) U)) -> typing G t (Unit (subst_unit (filling xs) U)).
Proof.
  apply (instantiate_all (fun U => typing G t (Unit U))). intros x V H. now apply (action_typing _ _ (Instantiating G x) H).
Qed.

Lemma typing_beta G t b xs U T :
  typing G (Lam t) (Unit (alls (map sort_of xs) (Arrow U T))) -> typing G b (Unit (subst_unit (filling xs) U)) ->
  typing G (subst_term (push b Var) t) (subst_type (filling xs) T).
Proof. intros H%typing_instance%generation_lambda. now apply substitution_lemma. Qed.

(** * Typing does not see the order or the grouping of a sum *)

Lemma typing_same t r : same t r -> forall G T, typing G t T <-> typing G r T.
Proof.
  induction 1; intros G T; try solve [easy | now rewrite IHsame | now rewrite IHsame1];
    split; revert G T; apply retyping; simp; intros G T.
  1, 2: intros (R & R' & ? & ? & ->); rewrite ByCommutativity; now constructor.
  - intros (R & R' & ? & (Q & Q' & ? & ? & HR)%generation_sum & ->). rewrite HR, ByAssociativity. now repeat apply SumI.
  - intros (R & R' & (Q & Q' & ? & ? & HR)%generation_sum & ? & ->). rewrite HR, <- ByAssociativity. now repeat apply SumI.
  - intros (U & R & ?%IHsame & ->). now constructor.
  - intros (U & R & ?%IHsame & ->). now constructor.
  - intros (sorts & U & Ts & As & ?%IHsame1 & ? & ?%IHsame2 & ->). eapply ArrowE; eauto.
  - intros (sorts & U & Ts & As & ?%IHsame1 & ? & ?%IHsame2 & ->). eapply ArrowE; eauto.
  - intros (R & ?%IHsame & ->). now constructor.
  - intros (R & ?%IHsame & ->). now constructor.
  - intros (R & R' & ?%IHsame1 & ?%IHsame2 & ->). now constructor.
  - intros (R & R' & ?%IHsame1 & ?%IHsame2 & ->). now constructor.
Qed.

End Generation.
