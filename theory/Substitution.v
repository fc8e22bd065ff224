(** Renamings and substitutions compose as one expects. Each lemma takes the composite pointwise,
    so that none needs functional extensionality. *)
Require Import List.
From Vectorial Require Import Calculus.
Import ListNotations.

Scheme unit_type_mut := Induction for unit_type Sort Prop with type_mut := Induction for type Sort Prop.
Combined Scheme types_ind from unit_type_mut, type_mut.

(** [simpl] does not unfold the mutual fixpoints of [Calculus], so this does. *)
Ltac unfold_one e :=
  lazymatch e with
  | context [subst_unit ?m (@UnitVar ?K ?n)] => change (subst_unit m (@UnitVar K n)) with (fst m n) in *
  | context [subst_unit ?m (Arrow ?U ?T)] => change (subst_unit m (Arrow U T)) with (Arrow (subst_unit m U) (subst_type m T)) in *
  | context [subst_type ?m (Unit ?U)] => change (subst_type m (Unit U)) with (Unit (subst_unit m U)) in *
  | context [subst_type ?m (@GeneralVar ?K ?n)] => change (subst_type m (@GeneralVar K n)) with (snd m n) in *
  | context [subst_type ?m (Scale ?a ?T)] => change (subst_type m (Scale a T)) with (Scale a (subst_type m T)) in *
  | context [subst_type ?m (Plus ?T ?R)] => change (subst_type m (Plus T R)) with (Plus (subst_type m T) (subst_type m R)) in *
  | context [rename_unit ?f ?g (@UnitVar ?K ?n)] => change (rename_unit f g (@UnitVar K n)) with (@UnitVar K (f n)) in *
  | context [rename_unit ?f ?g (Arrow ?U ?T)] => change (rename_unit f g (Arrow U T)) with (Arrow (rename_unit f g U) (rename_type f g T)) in *
  | context [rename_type ?f ?g (Unit ?U)] => change (rename_type f g (Unit U)) with (Unit (rename_unit f g U)) in *
  | context [rename_type ?f ?g (@GeneralVar ?K ?n)] => change (rename_type f g (@GeneralVar K n)) with (@GeneralVar K (g n)) in *
  | context [rename_type ?f ?g (Scale ?a ?T)] => change (rename_type f g (Scale a T)) with (Scale a (rename_type f g T)) in *
  | context [rename_type ?f ?g (Plus ?T ?R)] => change (rename_type f g (Plus T R)) with (Plus (rename_type f g T) (rename_type f g R)) in *
  | context [subst_unit ?m (All ?s ?U)] => change (subst_unit m (All s U)) with (All s (subst_unit (lift s m) U)) in *
  | context [rename_unit ?f ?g (All UnitSort ?U)] => change (rename_unit f g (All UnitSort U)) with (All UnitSort (rename_unit (under f) g U)) in *
  | context [rename_unit ?f ?g (All GeneralSort ?U)] => change (rename_unit f g (All GeneralSort U)) with (All GeneralSort (rename_unit f (under g) U)) in *
  end.

Ltac simp := simpl in *; repeat (match goal with |- ?e => unfold_one e | _ : ?e |- _ => unfold_one e end; simpl in * ).

Section Substitution.
Context {K : ring}.
Implicit Types (t : term K) (U : unit_type K) (T : type K) (m : @substitution K).

(** * Terms *)

Definition lift_terms (s : nat -> term K) : nat -> term K := push (Var 0) (fun n => rename_term S (s n)).

Lemma rename_rename t : forall f g h, (forall n, f (g n) = h n) -> rename_term f (rename_term g t) = rename_term h t.
Proof. induction t; intros; simp; f_equal; auto. apply IHt. intros [|n]; simp; auto. Qed.

Lemma subst_rename t : forall s f s', (forall n, s (f n) = s' n) -> subst_term s (rename_term f t) = subst_term s' t.
Proof. induction t; intros; simp; auto; f_equal; auto. apply IHt. intros [|n]; simp; congruence. Qed.

Lemma rename_subst t : forall f s s',
  (forall n, rename_term f (s n) = s' n) -> rename_term f (subst_term s t) = subst_term s' t.
Proof.
  induction t; intros; simp; auto; f_equal; auto. apply IHt. intros [|n]; simp; auto.
  rewrite <- H, !(rename_rename _ _ _ (fun k => S (f k))); auto.
Qed.

Lemma subst_subst t : forall s s' s'',
  (forall n, subst_term s (s' n) = s'' n) -> subst_term s (subst_term s' t) = subst_term s'' t.
Proof.
  induction t; intros; simp; auto; f_equal; auto. apply IHt. intros [|n]; simp; auto.
  rewrite <- H. erewrite subst_rename, rename_subst; reflexivity.
Qed.

Lemma subst_identity t : forall s, (forall n, s n = Var n) -> subst_term s t = t.
Proof. induction t; intros; simp; auto; f_equal; auto. apply IHt. intros [|n]; simp; rewrite ?H; auto. Qed.

Lemma rename_as_subst f t : rename_term f t = subst_term (fun n => Var (f n)) t.
Proof. rewrite <- (subst_identity t Var) at 1; auto. now apply rename_subst. Qed.

Lemma subst_under_beta s b t :
  subst_term (push b Var) (subst_term (lift_terms s) t) = subst_term (push b s) t.
Proof.
  apply subst_subst. intros [|n]; simp; auto. rewrite (subst_rename _ _ _ Var); auto using subst_identity.
Qed.

Lemma same_subst t r : same t r -> forall s, same (subst_term s t) (subst_term s r).
Proof. induction 1; intros; simp; try solve [constructor; auto]. eapply SameTrans; eauto. Qed.

Lemma steps_trans strong t r u : steps strong t r -> steps strong r u -> steps strong t u.
Proof.
  induction 1; intros Rest; [|eauto using More].
  destruct Rest; [eapply Done, SameTrans; eauto | eapply More; eauto; eapply Modulo; eauto using SameRefl].
Qed.

(** * Types *)

Definition identity : @substitution K := (UnitVar, GeneralVar).
Definition agree m m' : Prop := (forall n, fst m n = fst m' n) /\ (forall n, snd m n = snd m' n).
Definition renamed f g m : substitution := (fun n => rename_unit f g (fst m n), fun n => rename_type f g (snd m n)).
Definition compose m m' : substitution := (fun n => subst_unit m (fst m' n), fun n => subst_type m (snd m' n)).
Definition shifted s m : substitution := (fun n => shift_unit s (fst m n), fun n => shift_type s (snd m n)).

Lemma agree_refl m : agree m m.
Proof. now split. Qed.

Lemma types_rename_rename :
  (forall U f g f' g' p q, (forall n, f (f' n) = p n) -> (forall n, g (g' n) = q n) ->
    rename_unit f g (rename_unit f' g' U) = rename_unit p q U) /\
  (forall T f g f' g' p q, (forall n, f (f' n) = p n) -> (forall n, g (g' n) = q n) ->
    rename_type f g (rename_type f' g' T) = rename_type p q T).
Proof.
  apply types_ind; intros; try destruct s; simp; f_equal; auto; apply H; auto; intros [|n]; simp; auto.
Qed.

Lemma types_subst_rename :
  (forall U m f g m', agree (fun n => fst m (f n), fun n => snd m (g n)) m' -> subst_unit m (rename_unit f g U) = subst_unit m' U) /\
  (forall T m f g m', agree (fun n => fst m (f n), fun n => snd m (g n)) m' -> subst_type m (rename_type f g T) = subst_type m' T).
Proof.
  apply types_ind; intros; try destruct s; simp; try apply H; f_equal; auto.
  all: apply H; destruct H0 as [Hu Hg]; split; intros [|n]; simp; now rewrite <- ?Hu, <- ?Hg.
Qed.

Lemma types_rename_subst :
  (forall U f g m m', agree (renamed f g m) m' -> rename_unit f g (subst_unit m U) = subst_unit m' U) /\
  (forall T f g m m', agree (renamed f g m) m' -> rename_type f g (subst_type m T) = subst_type m' T).
Proof.
  destruct types_rename_rename as [Ru Rt].
  apply types_ind; intros; try destruct s; simp; try apply H; f_equal; auto.
  all: apply H; destruct H0 as [Hu Hg]; split; intros [|n]; simp; rewrite <- ?Hu, <- ?Hg; simp; auto.
  all: etransitivity; [|symmetry]; first [apply Ru | apply Rt]; reflexivity.
Qed.

Lemma lift_shift s m :
  (forall U, subst_unit (lift s m) (shift_unit s U) = shift_unit s (subst_unit m U)) /\
  (forall T, subst_type (lift s m) (shift_type s T) = shift_type s (subst_type m T)).
Proof.
  destruct types_subst_rename as [Su St], types_rename_subst as [Ru Rt].
  split; intros; destruct s; (etransitivity; [first [apply Su | apply St] | symmetry; first [apply Ru | apply Rt]]; apply agree_refl).
Qed.

Lemma types_subst_subst :
  (forall U m m' m'', agree (compose m m') m'' -> subst_unit m (subst_unit m' U) = subst_unit m'' U) /\
  (forall T m m' m'', agree (compose m m') m'' -> subst_type m (subst_type m' T) = subst_type m'' T).
Proof.
  apply types_ind; intros; simp; try apply H; f_equal; auto.
  apply H. destruct H0 as [Hu Hg], (lift_shift s m) as [Lu Lt].
  destruct s; split; intros [|n]; simp; rewrite <- ?Hu, <- ?Hg; first [reflexivity | apply Lu | apply Lt].
Qed.

Lemma types_subst_identity :
  (forall U m, agree m identity -> subst_unit m U = U) /\ (forall T m, agree m identity -> subst_type m T = T).
Proof.
  apply types_ind; intros; simp; try apply H; f_equal; auto.
  apply H. destruct H0 as [Hu Hg], s; split; intros [|n]; simp; now rewrite ?Hu, ?Hg.
Qed.

Lemma unit_identity U : subst_unit identity U = U.
Proof. apply types_subst_identity, agree_refl. Qed.

Lemma type_identity T : subst_type identity T = T.
Proof. apply types_subst_identity, agree_refl. Qed.

Lemma unit_compose m m' U : subst_unit m (subst_unit m' U) = subst_unit (compose m m') U.
Proof. apply types_subst_subst, agree_refl. Qed.

Lemma type_compose m m' T : subst_type m (subst_type m' T) = subst_type (compose m m') T.
Proof. apply types_subst_subst, agree_refl. Qed.

Lemma type_agree m m' T : agree m m' -> subst_type m T = subst_type m' T.
Proof. intros H. rewrite <- (type_identity T) at 1. now apply types_subst_subst. Qed.

Lemma unit_agree m m' U : agree m m' -> subst_unit m U = subst_unit m' U.
Proof. intros H. apply (type_agree _ _ (Unit U)) in H. now injection H. Qed.

Lemma unit_shifted s m U : shift_unit s (subst_unit m U) = subst_unit (shifted s m) U.
Proof. destruct s; apply types_rename_subst, agree_refl. Qed.

Lemma type_shifted s m T : shift_type s (subst_type m T) = subst_type (shifted s m) T.
Proof. destruct s; apply types_rename_subst, agree_refl. Qed.

(** * Instances *)

Definition subst_instance m (x : instance) : instance :=
  match x with ForUnit U => ForUnit (subst_unit m U) | ForGeneral T => ForGeneral (subst_type m T) end.

Definition lifts (sorts : list sort) m : substitution := fold_left (fun m s => lift s m) sorts m.

Lemma sort_of_subst m xs : map sort_of (map (subst_instance m) xs) = map sort_of xs.
Proof. rewrite map_map. apply map_ext. now intros []. Qed.

Lemma extend_shift m x :
  (forall U, subst_unit (extend m x) (shift_unit (sort_of x) U) = subst_unit m U) /\
  (forall T, subst_type (extend m x) (shift_type (sort_of x) T) = subst_type m T).
Proof. destruct x; split; intros; apply types_subst_rename; now split. Qed.

Lemma extend_lift m m' x : agree (compose (extend m x) (lift (sort_of x) m')) (extend (compose m m') x).
Proof.
  destruct (extend_shift m x) as [Hu Ht], x; split; intros [|n]; first [reflexivity | apply Hu | apply Ht].
Qed.

Lemma subst_alls sorts : forall m U, subst_unit m (alls sorts U) = alls sorts (subst_unit (lifts sorts m) U).
Proof. induction sorts; intros; simp; f_equal; auto. Qed.

Lemma filling_subst m xs T :
  subst_type (filling (map (subst_instance m) xs)) (subst_type (lifts (map sort_of xs) m) T) = subst_type m (subst_type (filling xs) T).
Proof.
  rewrite !type_compose. apply type_agree. unfold filling, lifts.
  induction xs as [|x xs [Hu Ht]] using rev_ind.
  - split; intros; [apply unit_identity | apply type_identity].
  - rewrite !map_app, !fold_left_app. cbn [map fold_left].
    destruct (extend_lift (filling (map (subst_instance m) xs)) (lifts (map sort_of xs) m) (subst_instance m x)) as [Eu Et].
    destruct x; split; intros n; (etransitivity; [first [apply Eu | apply Et]|]); destruct n; first [reflexivity | apply Hu | apply Ht].
Qed.

Lemma filling_subst_unit m xs U :
  subst_unit (filling (map (subst_instance m) xs)) (subst_unit (lifts (map sort_of xs) m) U) = subst_unit m (subst_unit (filling xs) U).
Proof. pose proof (filling_subst m xs (Unit U)) as H. now injection H. Qed.

(** Instantiating quantifiers one at a time is instantiating them all at once. *)
Lemma instantiate_next m x sorts U :
  subst_unit (filling [x]) (subst_unit (lift (sort_of x) m) (alls sorts U)) = subst_unit (extend m x) (alls sorts U).
Proof.
  rewrite unit_compose. apply unit_agree. destruct (extend_lift identity m x) as [Hu Ht].
  split; intros n; (etransitivity; [first [apply Hu | apply Ht]|]); destruct x, n; simp; auto using unit_identity, type_identity.
Qed.

Lemma instantiate_all (P : unit_type K -> Prop) :
  (forall x U, P (All (sort_of x) U) -> P (subst_unit (filling [x]) U)) ->
  forall xs U, P (alls (map sort_of xs) U) -> P (subst_unit (filling xs) U).
Proof.
  intros Step xs U. rewrite <- (unit_identity (alls _ U)). unfold filling. fold identity. generalize identity.
  induction xs as [|x xs IH]; intros m H; auto. apply IH. rewrite <- instantiate_next. now apply Step.
Qed.

End Substitution.
