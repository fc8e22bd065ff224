(** Typings under weakening and substitution. *)
Require Import List Setoid Morphisms.
From Vectorial Require Import Calculus Substitution Equivalence.
Import ListNotations.

#[export] Instance typing_proper K G t : Proper (equiv ==> iff) (@typing K G t).
Proof. intros T R H. split; intros; eapply Equiv; eauto. now symmetry. Qed.

Section Structural.
Context {K : ring}.
Implicit Types (G D : context K) (t r : term K) (U V : unit_type K) (T R : type K).

Lemma typing_total {X} G t (f g : X -> type K) c :
  typing G t (total f c) -> (forall x, member c x -> f x = g x) -> typing G t (total g c).
Proof. intros H Same. eapply Equiv; eauto. apply total_equiv. intros. now rewrite Same. Qed.

(** * The rules on families, under a substitution *)

Lemma ArrowE_subst m G t r sorts U Ts As :
  typing G t (subst_type m (total (fun T => Unit (alls sorts (Arrow U T))) Ts)) ->
  every (fun xs => map sort_of xs = sorts) As ->
  typing G r (subst_type m (total (fun xs => Unit (subst_unit (filling xs) U)) As)) ->
  typing G (App t r) (subst_type m (total (fun T => total (fun xs => subst_type (filling xs) T) As) Ts)).
Proof.
  rewrite !subst_total, every_member. intros Ht Sorts Hr. eapply Equiv.
  - apply (ArrowE G t r sorts (subst_unit (lifts sorts m) U)
      (map_family (subst_type (lifts sorts m)) Ts) (map_family (map (subst_instance m)) As)).
    + rewrite total_map. apply (typing_total _ _ _ _ _ Ht). intros. simp. now rewrite subst_alls.
    + apply every_map, every_member. intros. rewrite sort_of_subst. auto.
    + rewrite total_map. apply (typing_total _ _ _ _ _ Hr). intros xs H. now rewrite <- (Sorts xs H), filling_subst_unit.
  - rewrite total_map. apply total_equiv. intros T _. rewrite total_map, subst_total. apply total_equiv.
    intros xs H. now rewrite <- (Sorts xs H), filling_subst.
Qed.

Lemma ForallE_subst {X} m G t xs (f : X -> unit_type K) c :
  typing G t (subst_type m (total (fun x => Unit (alls (map sort_of xs) (f x))) c)) ->
  typing G t (subst_type m (total (fun x => Unit (subst_unit (filling xs) (f x))) c)).
Proof.
  assert (All : forall ys (g : X -> unit_type K) m,
    typing G t (total (fun x => Unit (subst_unit m (alls (map sort_of ys) (g x)))) c) ->
    typing G t (total (fun x => Unit (subst_unit (fold_left extend ys m) (g x))) c)).
  { induction ys as [|y ys IH]; intros g m' H; auto. apply IH.
    pose proof (ForallE G t y (map_family (fun x => subst_unit (lift (sort_of y) m') (alls (map sort_of ys) (g x))) c)) as Rule.
    rewrite !total_map in Rule. apply (typing_total _ _ _ _ _ (Rule H)). intros. now rewrite instantiate_next. }
  rewrite !subst_total. intros H. eapply typing_total.
  - apply (All (map (subst_instance m) xs) (fun x => subst_unit (lifts (map sort_of xs) m) (f x)) identity).
    apply (typing_total _ _ _ _ _ H). intros. simp. now rewrite unit_identity, sort_of_subst, subst_alls.
  - intros. simp. f_equal. apply filling_subst_unit.
Qed.

(** * Substitution in types *)

Lemma map_lift_shift s m G :
  map (subst_unit (lift s m)) (map (shift_unit s) G) = map (shift_unit s) (map (subst_unit m) G).
Proof. rewrite !map_map. apply map_ext, lift_shift. Qed.

Lemma type_substitution G t T : typing G t T -> forall m, typing (map (subst_unit m) G) t (subst_type m T).
Proof.
  induction 1; intros m; simp.
  - now apply Ax, map_nth_error.
  - eapply ZeroI; eauto.
  - apply ArrowI, IHtyping.
  - eapply ArrowE_subst; eauto.
  - pose proof (ForallI (map (subst_unit m) G) t s (map_family (subst_unit (lift s m)) Us)) as Rule.
    specialize (IHtyping (lift s m)). rewrite map_lift_shift in IHtyping.
    rewrite subst_total in *. rewrite !total_map in Rule. exact (Rule IHtyping).
  - apply (ForallE_subst m _ _ [x] (fun U => U)), IHtyping.
  - now apply ScaleI.
  - now apply SumI.
  - eapply Equiv; eauto using equiv_subst.
Qed.

Lemma typing_shift s G t T : typing G t T -> typing (map (shift_unit s) G) t (shift_type s T).
Proof.
  intros H. apply type_substitution with (m := shifted s identity) in H. rewrite <- type_shifted, type_identity in H.
  erewrite map_ext; [exact H|]. intros U. now rewrite <- unit_shifted, unit_identity.
Qed.

(** * Substitution in terms *)

Lemma nth_error_shift s G n V :
  nth_error (map (shift_unit s) G) n = Some V -> exists U, nth_error G n = Some U /\ V = shift_unit s U.
Proof. rewrite nth_error_map. destruct (nth_error G n); intros [= <-]; eauto. Qed.

Lemma weakening G t T : typing G t T ->
  forall D f, (forall n U, nth_error G n = Some U -> nth_error D (f n) = Some U) -> typing D (rename_term f t) T.
Proof.
  induction 1; intros D f Hf; simp; try solve [econstructor; eauto].
  - apply ArrowI, IHtyping. intros [|n]; simp; auto.
  - apply ForallI, IHtyping. intros n V (U & HU & ->)%nth_error_shift. auto using map_nth_error.
Qed.

Lemma weakening_by_one U G t T : typing G t T -> typing (U :: G) (rename_term S t) T.
Proof. intros H. now apply (weakening _ _ _ H). Qed.

Lemma term_substitution G t T : typing G t T ->
  forall D s, (forall n U, nth_error G n = Some U -> typing D (s n) (Unit U)) -> typing D (subst_term s t) T.
Proof.
  induction 1; intros D s' Hs; simp; auto; try solve [econstructor; eauto].
  - apply ArrowI, IHtyping. intros [|n] V HV; simp; auto using Ax, weakening_by_one.
  - apply ForallI, IHtyping. intros n V (U & HU & ->)%nth_error_shift.
    apply Hs, (typing_shift s) in HU. now destruct s.
Qed.

Lemma substitution_lemma G U t T b : typing (U :: G) t T -> typing G b (Unit U) -> typing G (subst_term (push b Var) t) T.
Proof. intros H Hb. apply (term_substitution _ _ _ H). intros [|n] V HV; simp; [congruence | now apply Ax]. Qed.

Lemma context_equiv G U V t T : equiv (Unit U) (Unit V) -> typing (U :: G) t T -> typing (V :: G) t T.
Proof.
  intros HU H. rewrite <- (subst_identity t Var) by auto. apply (term_substitution _ _ _ H).
  intros [|n] W HW; [injection HW as <-; rewrite HU|]; now apply Ax.
Qed.

End Structural.
