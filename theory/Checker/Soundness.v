(** Each fact that a step gives is true. A fact holds under every substitution for its free variables, so one
    proof of it serves wherever it is cited, at any depth. *)
Require Import List Bool PArith NArith Lia Setoid Morphisms FMapPositive Ring_polynom.
From Vectorial Require Import Calculus Substitution Equivalence Structural Generation.
From Vectorial Require Import Checker.Partial Checker.Scalars Checker.Combinations Checker.Nodes Checker.Meaning Checker.Images Checker.Rules Checker.Quantifiers.
Import ListNotations.

Definition reaches {K} strong (single : option group) (t r : term K) : Prop :=
  match single with Some g => step strong g t r | None => exists g u, step strong g t u /\ steps strong u r end.

Lemma reaches_one {K} strong g (t r : term K) : reaches strong (Some g) t r -> step strong g t r.
Proof. easy. Qed.

Lemma reaches_several {K} strong single (t r : term K) : reaches strong single t r -> reaches strong None t r.
Proof. destruct single as [g|]; auto. exists g, r. auto using Done, SameRefl. Qed.

Lemma reaches_same {K} strong single (t t' r r' : term K) : same t t' -> same r r' -> reaches strong single t r -> reaches strong single t' r'.
Proof.
  intros Ht Hr. symmetry in Ht. destruct single; [intros H; eapply Modulo; eauto|].
  intros (g & u & H & Rest). exists g, u. split; [eapply Modulo | eapply steps_trans]; eauto using Done, SameRefl.
Qed.

Lemma reaches_then {K} strong first second (t r r' u : term K) :
  reaches strong first t r -> same r r' -> reaches strong second r' u -> reaches strong None t u.
Proof.
  intros (g & v & Step & Steps)%reaches_several Same (g' & v' & Step' & Steps')%reaches_several. exists g, v. split; auto.
  eapply steps_trans, More, Steps'; [exact Steps|]. eapply Modulo; eauto using SameRefl.
Qed.

Lemma typing_alike {K} G s m (t t' : term K) T T' : same t t' -> equiv T T' ->
  typing G (subst_term s t) (subst_type m T) -> typing G (subst_term s t') (subst_type m T').
Proof. intros Ht HT. now rewrite (typing_same _ _ (same_subst _ _ Ht s)), (equiv_subst _ _ HT). Qed.

Section Soundness.
Variables (M : model) (closed : positive -> bool) (known : images).
Hypothesis Closed : forall x m, closed x = true -> act m (item_at M x) = item_at M x.
Hypothesis Known : true_images M known.
Notation K := (carrier M).
Notation tm := (term_at M).
Notation ty := (type_at M).
Notation unit_at x := (unit_of (type_at M x)).
Notation sum := (mixed Plus (weighted M)).
Notation under := (image closed known).
Notation plain := (normal closed known).

Definition assumed (c : assumptions) G (s : nat -> term K) m : Prop :=
  forall x U, In (x, U) c -> typing G (s (N.to_nat x)) (subst_type m (ty U)).

Definition holds (f : fact) : Prop :=
  match f with
  | Typed c t T => forall G s m, assumed c G s m -> typing G (subst_term s (tm t)) (subst_type m (ty T))
  | Ordered c T R => forall G s m, assumed c G s m -> order G (subst_type m (ty T)) (subst_type m (ty R))
  | Reduces needed single t r => forall strong s, (needed = true -> strong = true) -> (forall n, basis (s n)) ->
      reaches strong single (subst_term s (tm t)) (subst_term s (tm r))
  end.

(** * Reading nodes *)

Lemma node_parts x a l r : node M x = Some (a, l, r) ->
  let built := build a (number M (scalar_of M a)) (tm l, ty l) (tm r, ty r) in tm x = fst built /\ ty x = snd built.
Proof. intros H. unfold term_at, type_at. now rewrite <- !surjective_pairing, (item_node _ _ _ _ _ H). Qed.

Lemma plain_term x : same (tm (plain x)) (tm x).
Proof. now apply normal_sound. Qed.

Lemma plain_type x : equiv (ty (plain x)) (ty x).
Proof. now apply normal_sound. Qed.

Lemma matching_sound x y : matching closed known x y = true -> same (tm x) (tm y) /\ equiv (ty x) (ty y).
Proof. intros H%Pos.eqb_eq. now rewrite <- (plain_term x), <- (plain_type x), H, plain_term, plain_type. Qed.

Lemma under_term o x y : under o (plain x) = Some y -> same (subst_term (fst (mapping_at M o)) (tm x)) (tm y).
Proof. intros [H _]%(image_sound M _ Closed _ Known). etransitivity; [|exact H]. apply same_subst. symmetry. apply plain_term. Qed.

Lemma under_type o x y : under o x = Some y -> equiv (subst_type (snd (mapping_at M o)) (ty x)) (ty y).
Proof. now intros []%(image_sound M _ Closed _ Known). Qed.

Lemma under_plain o x y : under o (plain x) = Some y -> equiv (subst_type (snd (mapping_at M o)) (ty x)) (ty y).
Proof. intros <-%under_type. apply equiv_subst. symmetry. apply plain_type. Qed.

Lemma scaling_sound x found : scaling M x = Some found -> ty x = Scale (number M (fst found)) (ty (snd found)).
Proof. unfold scaling. destruct (node M x) as [[[[] l] r]|] eqn:H; intros [= <-]. apply (node_parts _ _ _ _ H). Qed.

Lemma stripped_sound sorts : forall x y, stripped M sorts x = Some y -> ty x = Unit (alls sorts (unit_at y)) /\ is_unit (ty y).
Proof.
  induction sorts as [|s sorts IH]; simpl; intros x y H.
  - destruct (has_kind M _ x) eqn:Kind; [|easy]. injection H as <-. split; now apply has_unit.
  - destruct (node M x) as [[[a l] r]|] eqn:Node; [|easy]. destruct (label_eq a _) as [->|]; [|easy].
    destruct (IH _ _ H) as [Body ?], (node_parts _ _ _ _ Node) as [_ ->]. simpl. now rewrite Body.
Qed.

(** * Contexts *)

Lemma is_assumption_sound a b : is_assumption a b = true -> a = b.
Proof. destruct a, b. intros [H%N.eqb_eq H'%Pos.eqb_eq]%andb_prop. simpl in *. congruence. Qed.

Lemma assumed_union c d G s m : assumed (union c d) G s m -> assumed c G s m /\ assumed d G s m.
Proof.
  intros H. split; intros x U Listed; apply H, in_or_app; auto. destruct (existsb (is_assumption (x, U)) d) eqn:Found.
  - apply existsb_exists in Found as (a & ? & <-%is_assumption_sound). auto.
  - left. apply filter_In. now rewrite Found.
Qed.

Definition binding o (s : nat -> term K) n : term K := subst_term (lift_terms s) (fst (mapping_at M o) n).

Lemma binding_sound o x s n : abstracted M o = Some x -> binding o s n = replacing (N.to_nat x) (Var 0) (fun n => rename_term S (s n)) n.
Proof.
  unfold abstracted, binding. intros. succeeded. erewrite mapping_node by eassumption. simpl. unfold replacing. now destruct (Nat.eqb _ _).
Qed.

Lemma binding_subst o s t : subst_term (binding o s) t = subst_term (lift_terms s) (subst_term (fst (mapping_at M o)) t).
Proof. symmetry. now apply subst_subst. Qed.

Lemma discharged_sound c o U d G s m : discharged M c o U = Some d -> is_unit (ty U) -> assumed d G s m ->
  assumed c (subst_unit m (unit_at U) :: G) (binding o s) m.
Proof.
  unfold discharged. destruct (abstracted M o) as [x|] eqn:Bound; [|easy]. destruct (forallb _ _) eqn:Others; intros [= <-] HU H y V Listed.
  rewrite (binding_sound _ _ _ _ Bound). unfold replacing. destruct (is_assumption (y, V) (x, U)) eqn:Same.
  - apply is_assumption_sound in Same as [= -> ->]. rewrite PeanoNat.Nat.eqb_refl, HU. now apply Ax.
  - assert (Kept : In (y, V) (filter (fun a => negb (is_assumption a (x, U))) c)) by (apply filter_In; now rewrite Same).
    rewrite forallb_forall in Others. pose proof (Others _ Kept) as Other%negb_true_iff%N.eqb_neq. simpl in Other.
    destruct (PeanoNat.Nat.eqb_spec (N.to_nat y) (N.to_nat x)); [lia|]. now apply weakening_by_one, H.
Qed.

Lemma renamed_context_sound o G s m c : forall d, renamed_context M closed known c o = Some d -> assumed d G s m ->
  assumed c G (fun n => subst_term s (fst (mapping_at M o) n)) m.
Proof.
  induction c as [|[y V] c IH]; cbn [renamed_context]; [easy|]. intros d H Assumed x U Listed.
  destruct (look _ _ _ _ _ _ _) as [[z|]|] eqn:Look; try easy. apply (look_sound M _ Closed _ Known) in Look as [Same _]. succeeded.
  destruct Listed as [[= <- <-]|]; [|eapply IH; eauto; intros ? ? ?; apply Assumed; now right].
  apply (typing_same _ _ (same_subst _ _ Same s)), Assumed. now left.
Qed.

Lemma outside_sound U G s m c : is_unit (ty U) -> forall d, outside c U = Some d -> assumed d G s m ->
  assumed c (subst_unit m (unit_at U) :: G) (lift_terms s) m.
Proof.
  intros HU. induction c as [|[y V] c IH]; cbn [outside]; [easy|]. intros d H Assumed x W Listed.
  destruct (outside c U) as [rest|]; [|easy]. destruct (N.eqb_spec y 0) as [->|], Listed as [[= <- <-]|]; succeeded.
  - rewrite HU at 2. now apply Ax.
  - eapply IH; eauto.
  - replace (N.to_nat y) with (S (N.to_nat (N.pred y))) by lia. apply weakening_by_one, Assumed. now left.
  - eapply IH; eauto. intros ? ? ?. apply Assumed. now right.
Qed.

Lemma shifts_sound sorts T : forall o, is_chain M IsShift sorts o = true -> subst_type (snd (mapping_at M o)) T = shifted_type sorts T.
Proof.
  induction sorts as [|s sorts IH]; simpl; intros; succeeded; [apply type_identity|]. subst.
  erewrite mapping_node by eassumption. simpl. rewrite <- type_shifted. f_equal. auto.
Qed.

Lemma generalises_sound c o shift sorts G s m : generalises M closed known c o shift sorts = true -> assumed c G s m ->
  assumed c (shifted_context sorts G) s (compose (lifts (rev sorts) m) (snd (mapping_at M o))).
Proof.
  intros [Chain Each]%andb_prop H x U Listed. rewrite forallb_forall in Each. specialize (Each _ Listed). simpl in Each.
  destruct (under o U) eqn:Ho, (under shift U) eqn:Hshift; try easy. apply Pos.eqb_eq in Each as ->.
  apply under_type in Ho, Hshift. rewrite <- Hshift, (shifts_sound _ _ _ Chain) in Ho.
  rewrite <- type_compose, (equiv_subst _ _ Ho). now apply typing_shifted, H.
Qed.

(** * Sums *)

Fixpoint family_of (m : mixture polynomial) : @family K positive :=
  match m with Part c x => Single (number M c) x | Both l r => Join (family_of l) (family_of r) end.

Lemma sum_total v m : sum v m = total v (family_of m).
Proof. induction m; simpl; [reflexivity | congruence]. Qed.

Lemma traversed f m m' (v v' : positive -> type K) : traverse f m = Some m' ->
  (forall x y, f x = Some y -> equiv (v x) (v' y)) -> equiv (total v (family_of m)) (total v' (family_of m')).
Proof. intros H Each. rewrite <- !sum_total. now apply (traverse_sound (types_reading M) f). Qed.

Lemma parts_sound x : equiv (ty x) (total ty (family_of (summands (on_types M) (depth M) x))).
Proof. rewrite <- sum_total. symmetry. apply (summands_sound (types_reading M)). Qed.

Lemma adds_up_sound m x : amounts_to (on_types M) (depth M) m x = true -> equiv (total ty (family_of m)) (ty x).
Proof. rewrite <- sum_total. apply (amounts_to_sound (types_reading M)). Qed.

Lemma bodies_sound sorts x m : traverse (stripped M sorts) (summands (on_types M) (depth M) x) = Some m ->
  equiv (ty x) (total (fun y => Unit (alls sorts (unit_at y))) (family_of m)) /\ forall y, member (family_of m) y -> is_unit (ty y).
Proof.
  intros H. split; [rewrite parts_sound; apply (traversed _ _ _ _ _ H); now intros ? ? [-> _]%stripped_sound|].
  revert m H. induction (summands _ _ _); simpl; intros m H; succeeded; simpl; [intros ? <-; eapply stripped_sound | intros ? []]; eauto.
Qed.

Fixpoint instances_at (sorts : list sort) o : list instance :=
  match sorts, node M o with s :: sorts, Some (_, rest, x) => instances_at sorts rest ++ [instance_of s (ty x)] | _, _ => [] end.

Lemma filling_sound sorts : forall o, is_chain M IsPush sorts o = true ->
  map sort_of (instances_at sorts o) = rev sorts /\ snd (mapping_at M o) = filling (instances_at sorts o).
Proof.
  induction sorts as [|s sorts IH]; simpl; intros o H; [now succeeded|].
  destruct (node M o) as [[[a rest] x]|] eqn:Node; [|easy]. destruct (label_eq a _) as [->|]; [|easy]. destruct (IH _ H) as [Sorts Filling].
  unfold filling in *. rewrite map_app, fold_left_app, Sorts, <- Filling, (mapping_node _ _ _ _ _ Node). now destruct s.
Qed.

Lemma results_sound instances Ts : forall m, results M closed known instances Ts = Some m ->
  equiv (total (fun T => total (fun o => subst_type (snd (mapping_at M o)) (ty T)) (family_of instances)) (family_of Ts)) (total ty (family_of m)).
Proof.
  induction Ts; simpl; intros; succeeded; [|apply EquivPlus; auto].
  rewrite <- (sum_total ty), (scaled_sound (types_reading M)), sum_total. apply EquivScale. eapply traversed; eauto using under_type.
Qed.

Lemma application_sound G t r m sorts U Tf Tr T instances Ts arguments result :
  traverse (codomain M sorts U) (summands (on_types M) (depth M) Tf) = Some Ts -> are_fillings M sorts instances = true ->
  traverse (fun o => under o U) instances = Some arguments -> amounts_to (on_types M) (depth M) arguments Tr = true ->
  results M closed known instances Ts = Some result -> amounts_to (on_types M) (depth M) result T = true ->
  typing G t (subst_type m (ty Tf)) -> typing G r (subst_type m (ty Tr)) -> typing G (App t r) (subst_type m (ty T)).
Proof.
  intros Functions Fillings Arguments HA%adds_up_sound Results%results_sound HT%adds_up_sound Ht Hr.
  assert (Codomain : forall x y, codomain M sorts U x = Some y -> ty x = Unit (alls (rev sorts) (Arrow (unit_at U) (ty y))) /\ is_unit (ty U)).
  { unfold codomain. intros x y. destruct (stripped M _ x) as [z|] eqn:H; [|easy]. apply stripped_sound in H as [-> _].
    destruct (node M z) as [[[[] l] r']|] eqn:Node; try easy. intros. succeeded.
    split; [now destruct (node_parts _ _ _ _ Node) as [_ ->] | now apply (node_unit _ _ _ _ _ Node)]. }
  assert (HU : is_unit (ty U)).
  { clear - Functions Codomain. revert Ts Functions. induction (summands _ _ _); simpl; intros; succeeded; [eapply Codomain|]; eauto. }
  assert (Each : forall o, member (family_of instances) o -> is_chain M IsPush sorts o = true).
  { clear - Fillings. induction instances; simpl in *; succeeded; [now intros ? <- | intros ? []; auto]. }
  eapply Equiv; [apply (ArrowE_subst m G t r (rev sorts) (unit_at U) (map_family ty (family_of Ts)) (map_family (instances_at sorts) (family_of instances)))|].
  - apply (Equiv _ _ _ _ Ht), equiv_subst. rewrite parts_sound, total_map. apply (traversed _ _ _ _ _ Functions). now intros ? ? [-> _]%Codomain.
  - apply every_map, every_member. now intros o [? _]%Each%filling_sound.
  - apply (Equiv _ _ _ _ Hr), equiv_subst. rewrite <- HA, total_map, <- (traversed _ _ _ _ _ Arguments (fun o => under_type o U)).
    apply total_equiv. intros o [_ ->]%Each%filling_sound. now rewrite HU at 1.
  - apply equiv_subst. rewrite <- HT, <- Results, total_map. apply total_equiv. intros x _. rewrite total_map.
    apply total_equiv. now intros o [_ ->]%Each%filling_sound.
Qed.

Lemma generalisation_sound G t m sorts T bodies R :
  traverse (stripped M (rev sorts)) (summands (on_types M) (depth M) T) = Some bodies -> amounts_to (on_types M) (depth M) bodies R = true ->
  typing (shifted_context sorts G) t (subst_type (lifts (rev sorts) m) (ty R)) -> typing G t (subst_type m (ty T)).
Proof.
  intros [HT Units]%bodies_sound HR%adds_up_sound H. rewrite (equiv_subst _ _ HT), subst_total. rewrite <- (equiv_subst _ _ HR), subst_total in H.
  eapply typing_total; [apply (ForallI_all sorts _ _ _ (fun y => subst_unit (lifts (rev sorts) m) (unit_at y)))|].
  - apply (typing_total _ _ _ _ _ H). intros y Hy. now rewrite (Units y Hy) at 1.
  - intros. simp. now rewrite subst_alls.
Qed.

Lemma instantiation_sound G t m sorts o T bodies result R :
  traverse (stripped M (rev sorts)) (summands (on_types M) (depth M) R) = Some bodies -> is_chain M IsPush sorts o = true ->
  traverse (under o) bodies = Some result -> amounts_to (on_types M) (depth M) result T = true ->
  typing G t (subst_type m (ty R)) -> typing G t (subst_type m (ty T)).
Proof.
  intros [HR Units]%bodies_sound [Sorts Filling]%filling_sound Result HT%adds_up_sound H.
  rewrite (equiv_subst _ _ HR), <- Sorts in H. apply (Equiv _ _ _ _ (ForallE_subst _ _ _ _ _ _ H)), equiv_subst.
  rewrite <- HT, <- (traversed _ _ _ _ _ Result (under_type o)), Filling. apply total_equiv. intros y Hy. now rewrite (Units y Hy) at 2.
Qed.

(** * Reductions *)

Fixpoint pattern_term (p : pattern) : term K :=
  match p with
  | Any x => tm x
  | Nought => Zero
  | Multiplied c t => Times (number M c) (pattern_term t)
  | Added t r => Sum (pattern_term t) (pattern_term r)
  | Applied t r => App (pattern_term t) (pattern_term r)
  end.

Lemma fits_pattern_sound p : forall x, fits_pattern M p x = true -> tm x = pattern_term p.
Proof.
  induction p; simpl; intros y H; [now succeeded|..]; destruct (node M y) as [[[[] l] r]|] eqn:Node; try easy; succeeded.
  all: destruct (node_parts _ _ _ _ Node) as [-> _]; simpl; f_equal; auto. now apply compares.
Qed.

Lemma rewrite_patterns_sound a b t r u found s : In found (rewrite_patterns a b t r u) ->
  rewrite (fst (fst found)) (subst_term s (pattern_term (snd (fst found)))) (subst_term s (pattern_term (snd found))).
Proof. intros H. repeat (destruct H as [<-|H]; [constructor|]). easy. Qed.

Lemma beta_sound s (t b : term K) : (forall n, basis (s n)) -> basis b ->
  rewrite B (subst_term s (App (Lam t) b)) (subst_term s (subst_term (push b Var) t)).
Proof.
  intros Hs Hb. rewrite (subst_subst _ _ _ (push (subst_term s b) s)), <- subst_under_beta by now intros [].
  apply Beta. destruct b; simpl; auto.
Qed.

Lemma is_basis_sound x : is_basis M x = true -> basis (tm x).
Proof. unfold is_basis. destruct (node M x) as [[[[[]| | | | | | | | | | | | | |] l] r]|] eqn:H; try easy; now destruct (node_parts _ _ _ _ H) as [-> _]. Qed.

Lemma binding_basis o x s : abstracted M o = Some x -> (forall n, basis (s n)) -> forall n, basis (binding o s n).
Proof.
  intros H Hs n. rewrite (binding_sound _ _ _ _ H). unfold replacing. destruct (Nat.eqb _ _); [easy|]. specialize (Hs n). now destruct (s n).
Qed.

(** * The steps *)

(** Turns what the checker has tested into equations between terms and between types, and uses them. *)
Local Ltac read :=
  repeat match goal with
  | H : is_node _ _ _ _ _ = true |- _ => apply is_node_sound in H
  | H : node _ _ = Some (IsArrow, ?U, _), _ : is_unit (ty ?U) |- _ => apply node_parts in H as [? ?]
  | H : node _ _ = Some (IsArrow, _, _) |- _ => pose proof (node_unit _ _ _ _ _ H eq_refl)
  | H : node _ _ = Some (IsPush _, _, _) |- _ => apply mapping_node in H
  | H : node _ _ = Some _ |- _ => apply node_parts in H as [? ?]
  | H : scaling _ _ = Some _ |- _ => apply scaling_sound in H
  | H : equal_scalars _ _ _ = true |- _ => apply compares in H; fold (number M) in H
  | H : matching _ _ _ _ = true |- _ => apply matching_sound in H as [? ?]
  | H : stripped _ _ _ = Some _ |- _ => apply stripped_sound in H as [? ?]
  | H : assumed (union _ _) _ _ _ |- _ => apply assumed_union in H as [? ?]
  end;
  cbn [build fst snd of_term of_type scalar_of variable] in *;
  repeat match goal with H : tm ?x = _ |- context [tm ?x] => rewrite H; clear H | H : ty ?x = _ |- context [ty ?x] => rewrite H; clear H end;
  repeat match goal with H : number M ?p = _ |- context [number M ?p] => rewrite H; clear H end.

Lemma conclusion_sound facts step new : all_found (fun _ => holds) facts -> conclusion M closed known facts step = Some new -> holds new.
Proof.
  intros Facts H. destruct step; cbn [conclusion] in H; unfold on_typing, on_ordering, are_around in H; succeeded.
  all: repeat match goal with H : PositiveMap.find _ _ = Some _ |- _ => apply Facts in H end; cbn [holds] in *.
  all: lazymatch goal with |- forall _ : bool, _ => intros flag s Flag Basis | _ => intros G s ms Assumed end; read.
  - apply Assumed. now left.
  - eapply ZeroI; eauto.
  - eapply typing_alike; [eapply under_term; eassumption | reflexivity|].
    erewrite subst_subst by reflexivity. eauto using renamed_context_sound.
  - apply ArrowI. apply (typing_alike _ (lift_terms s) _ _ _ _ _ (SameRefl _) (EquivSym _ _ (plain_type _))). eauto using outside_sound.
  - eapply application_sound; try eassumption; rewrite (equiv_subst _ _ (plain_type _)); auto.
  - eapply generalisation_sound; try eassumption. erewrite <- (equiv_subst _ _ (under_plain _ _ _ ltac:(eassumption))), type_compose.
    eauto using generalises_sound.
  - eapply instantiation_sound; try eassumption. rewrite (equiv_subst _ _ (plain_type _)). auto.
  - apply ScaleI. auto.
  - apply SumI; auto.
  - now apply OrderRefl.
  - apply OrderZero.
  - repeat match goal with H : snd _ = _ |- _ => rewrite H in * end.
    simp. eapply OrderFactor; [|eapply (typing_alike _ s); [symmetry; eassumption | reflexivity|]]; auto.
  - eapply OrderTrans; [|eapply OrderTrans; [apply OrderRefl, equiv_subst; eassumption|]]; eauto.
  - apply OrderSum. eauto.
  - apply OrderScale. eauto.
  - apply OrderArrow. eauto using discharged_sound.
  - simp. rewrite !subst_alls. apply OrderForall_all.
    repeat match goal with H : is_unit ?T, Image : under _ _ = Some _ |- context [Unit (subst_unit ?m (unit_of ?T))] =>
      change (Unit (subst_unit m (unit_of T))) with (subst_type m (Unit (unit_of T))); rewrite <- H, <- (equiv_subst _ _ (under_plain _ _ _ Image)) end.
    rewrite !type_compose. eauto using generalises_sound.
  - erewrite (fits_pattern_sound _ from), (fits_pattern_sound _ to) by eassumption. eapply AtRoot, rewrite_patterns_sound, nth_error_In. eassumption.
  - eapply Modulo; [reflexivity | apply AtRoot, beta_sound; auto using is_basis_sound | apply same_subst].
    match goal with H : under _ _ = _, Pushed : mapping_at M o = _ |- _ => apply (image_sound M _ Closed _ Known) in H as [H _]; now rewrite Pushed in H end.
  - apply InFun, reaches_one; auto.
  - apply InArg, reaches_one; auto.
  - apply InScale, reaches_one; auto.
  - apply InSum, reaches_one; auto.
  - apply InLambda; auto. eapply (reaches_same flag (Some _)); [apply same_subst; eapply under_term; eassumption..|].
    rewrite <- !(binding_subst o s). eauto using binding_basis.
  - eapply reaches_then; [|apply same_subst; eassumption|]; eauto with bool.
Qed.

Lemma facts_sound lines : all_found (fun _ => holds) (fold_left (add_fact M closed known) lines (PositiveMap.empty _)).
Proof.
  apply fold_left_keeps; [|apply all_found_empty]. intros facts line Facts. unfold add_fact.
  destruct (conclusion _ _ _ _ _) eqn:H; eauto using all_found_add, conclusion_sound.
Qed.

End Soundness.
