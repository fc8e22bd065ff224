(** Facts "node [y] is node [x] under substitution [o]", up to [≡] and the order of summands. Each rests on those of the parts of [x]. *)
Require Import List Bool PArith NArith Lia Setoid FMapPositive.
From Vectorial Require Import Calculus Substitution Equivalence Checker.Partial Checker.Combinations Checker.Nodes Checker.Meaning Checker.Closed.

Definition images := PositiveMap.t (PositiveMap.t positive).

(** [lifted] is [by_mapping] under the binder of [source], if that is one. *)
Record image_line := { by_mapping : positive; source : positive; target : positive; lifted : positive }.

Inductive destination := ToVariable (n : N) | ToNode (x : positive).

Section Checking.
Variables (tb : table) (closed : positive -> bool) (known : images).

Definition recorded o x : option positive := of_o <- PositiveMap.find o known ;; PositiveMap.find x of_o.

Definition image o x : option positive :=
  match recorded o x with Some y => Some y | None => if Pos.eqb o unchanged || closed x then Some x else None end.

(** The builder of a table records one form for all that is equivalent. Nothing here relies on that. *)
Definition normal x : positive := match image unchanged x with Some y => y | None => x end.

Fixpoint look (fuel : nat) o k (n : N) : option destination :=
  match fuel, node tb o with
  | S _, Some (IsIdentity, _, _) => Some (ToVariable n)
  | S fuel, Some (IsShift own, rest, _) =>
      match look fuel rest k n with
      | Some (ToVariable j) => Some (ToVariable (if kind_eq own k then N.succ j else j))
      | Some (ToNode x) => y <- image (shift_of own) x ;; Some (ToNode y)
      | None => None
      end
  | S fuel, Some (IsPush own, rest, x) =>
      if kind_eq own k then
        if N.eqb n 0 then
          if is_node tb x (IsVar k 0) absent absent then Some (ToVariable 0) else if has_kind tb k x then Some (ToNode x) else None
        else look fuel rest k (N.pred n)
      else look fuel rest k n
  | S fuel, Some (IsSet own x y, rest, _) => if kind_eq own k then if N.eqb n x then Some (ToVariable y) else look fuel rest k n else look fuel rest k n
  | _, _ => None
  end.

Definition is_lifted a o inner : bool :=
  match binder a, node tb inner with
  | None, _ => Pos.eqb inner o
  | Some k, Some (IsIdentity, _, _) => Pos.eqb o unchanged
  | Some k, Some (IsPush own, shift, zero) =>
      if kind_eq own k then is_node tb zero (IsVar k 0) absent absent && is_node tb shift (IsShift k) o absent else false
  | _, _ => false
  end.

Definition by_summands {C} (ar : arithmetic C) o x y : bool :=
  let stop z := if recorded o z then true else false in
  match traverse (image o) (leaves ar stop (depth tb) (unity ar) x) with Some m => amounts_to ar (depth tb) m y | None => false end.

Definition by_parts a l r o inner y : bool :=
  match image inner l, image o r with Some l, Some r => is_lifted a o inner && is_node tb y a l r | _, _ => false end.

Definition is_image (line : image_line) : bool :=
  let '(Build_image_line o x y inner) := line in
  match node tb x with
  | Some (IsVar k n, _, _) =>
      match look (depth tb) o k n with
      | Some (ToVariable j) => is_node tb y (IsVar k j) absent absent | Some (ToNode z) => Pos.eqb z y | None => false end
  | Some ((IsSum | IsCopies _), _, _) => has_kind tb OfTerms y && by_summands (on_terms tb) o x y
  | Some ((IsPlus | IsScale _), _, _) => has_kind tb (OfTypes GeneralSort) y && by_summands (on_types tb) o x y
  | Some (a, l, r) => by_parts a l r o inner y
  | None => false
  end.

(** A line that does not follow is left out, and so is all that needs it. *)
Definition add_image (line : image_line) : images :=
  let of_o := match PositiveMap.find (by_mapping line) known with Some found => found | None => PositiveMap.empty _ end in
  if is_image line then PositiveMap.add (by_mapping line) (PositiveMap.add (source line) (target line) of_o) known else known.

End Checking.

Section Soundness.
Variables (M : model) (closed : positive -> bool).
Hypothesis Closed : forall x m, closed x = true -> act m (item_at M x) = item_at M x.

Definition sent o x y : Prop := alike (act (mapping_at M o) (item_at M x)) (item_at M y).
Definition true_images : images -> Prop := all_found (fun o => all_found (sent o)).

Section Known.
Variable known : images.
Hypothesis Known : true_images known.

Lemma image_sound o x y : image closed known o x = Some y -> sent o x y.
Proof.
  unfold image, recorded, sent. destruct (of_o <- _ ;; _) eqn:Found; intros; succeeded; [eapply Known; eauto|].
  match goal with H : _ || _ = true |- _ => apply orb_prop in H as [->%Pos.eqb_eq|] end; [|now rewrite Closed].
  change (mapping_at M unchanged) with (@Var (carrier M), @identity (carrier M)). now rewrite act_identity.
Qed.

Lemma normal_sound x : alike (item_at M (normal closed known x)) (item_at M x).
Proof.
  unfold normal. destruct (image _ _ _ _) eqn:H; [|easy]. apply image_sound in H. rewrite <- (act_identity (item_at M x)). now symmetry.
Qed.

Definition reached k (d : destination) : item (carrier M) :=
  match d with ToVariable j => variable k (N.to_nat j) | ToNode x => item_at M x end.

Lemma look_sound fuel k : forall o n d, look M closed known fuel o k n = Some d -> alike (act (mapping_at M o) (variable k (N.to_nat n))) (reached k d).
Proof.
  induction fuel as [|fuel IH]; intros o n d; [easy|]. cbn [look].
  destruct (node M o) as [[[a rest] x]|] eqn:Node; [|easy]. rewrite (mapping_node _ _ _ _ _ Node). destruct a as [| | | | | | | | | | | |own|own|own from to]; try easy.
  - intros [= <-]. now destruct k as [|[]].
  - destruct (look _ _ _ _ _ _ _) as [e|] eqn:H; [|easy]. apply IH, (act_alike (shifting own (Var, identity))) in H.
    rewrite <- act_shifting in H. intros Found. etransitivity; [exact H|]. destruct e; succeeded.
    + destruct own as [|[]], k as [|[]]; simpl; now rewrite ?N2Nat.inj_succ.
    + destruct own as [|[]]; eapply (image_sound (shift_of _) _ _ ltac:(eassumption)).
  - destruct (kind_eq own k) as [->|]; [destruct (N.eqb_spec n 0) as [->|]|]; [| intros <-%IH | intros <-%IH].
    + intros. succeeded; simpl.
      * match goal with H : is_node _ _ _ _ _ = true |- _ => apply is_node_sound, item_node in H as -> end. now destruct k as [|[]].
      * match goal with H : has_kind _ _ _ = true |- _ => apply has_kind_sound in H as -> end. now destruct k as [|[]].
    + replace (N.to_nat n) with (S (N.to_nat (N.pred n))) by lia. now destruct k as [|[]].
    + now destruct own as [|[]], k as [|[]].
  - destruct (kind_eq own k) as [->|]; [|intros <-%IH; now destruct own as [|[]], k as [|[]]].
    destruct (N.eqb_spec n from); [intros [= <-] | intros <-%IH]; destruct k as [|[]]; unfold act; simp; unfold replacing;
      destruct (PeanoNat.Nat.eqb_spec (N.to_nat n) (N.to_nat from)); easy || lia.
Qed.

Lemma is_lifted_sound a o inner i : is_lifted M a o inner = true -> act (inside a (mapping_at M o)) i = act (mapping_at M inner) i.
Proof.
  unfold is_lifted, inside. intros. succeeded; auto; subst; erewrite (mapping_node M inner) by eassumption.
  - simpl. rewrite act_identity. apply act_pointwise. intros. apply lifting_fixes. intros. apply act_identity.
  - repeat match goal with H : is_node _ _ _ _ _ = true |- _ => apply is_node_sound in H end.
    match goal with Hv : _ = Some (IsVar _ _, _, _), Hs : _ = Some (IsShift _, _, _) |- _ =>
      now rewrite (item_node _ _ _ _ _ Hv), (mapping_node _ _ _ _ _ Hs) end.
Qed.

Lemma by_summands_sound {C X ar same join scale valued} (Laws : @reading C X ar same join scale valued) (h : X -> X) o x y :
  (forall a b, same a b -> same (h a) (h b)) -> (forall a b, h (join a b) = join (h a) (h b)) -> (forall c a, h (scale c a) = scale c (h a)) ->
  (forall x y, sent o x y -> same (h (valued x)) (valued y)) -> by_summands M closed known ar o x y = true -> same (h (valued x)) (valued y).
Proof.
  pose proof (alike_equivalence _ _ _ _ _ Laws). intros Respects Join Scaling Sent. unfold by_summands.
  set (m := leaves _ _ _ _ _). destruct (traverse _ m) eqn:Traversed; [|easy]. intros <-%(amounts_to_sound Laws).
  rewrite <- (traverse_sound Laws _ (fun x => h (valued x)) _ _ (fun x y H => Sent x y (image_sound _ _ _ H)) _ Traversed).
  transitivity (h (mixed join scale valued m)).
  - apply Respects. unfold m. now rewrite (leaves_sound Laws), (scale_unity _ _ _ _ _ Laws).
  - replace (h _) with (mixed join scale (fun x => h (valued x)) m); [easy|]. clear Traversed. induction m; simpl; congruence.
Qed.

Lemma by_parts_sound x a l r o inner y : node M x = Some (a, l, r) -> (forall k n, a <> IsVar k n) ->
  by_parts M closed known a l r o inner y = true -> sent o x y.
Proof.
  unfold by_parts, sent. intros Node NoVar H. succeeded.
  match goal with H : is_node _ _ _ _ _ = true |- _ => apply is_node_sound in H as Node' end.
  rewrite (item_node _ _ _ _ _ Node), (item_node _ _ _ _ _ Node'), act_build; auto; [|exact (node_unit _ _ _ _ _ Node)].
  erewrite is_lifted_sound by eassumption. apply build_alike; try now apply image_sound.
  intros Needed. split; [|exact (node_unit _ _ _ _ _ Node' Needed)]. simpl. fold (type_at M l). now rewrite (node_unit _ _ _ _ _ Node Needed).
Qed.

Lemma is_image_sound line : is_image M closed known line = true -> sent (by_mapping line) (source line) (target line).
Proof.
  destruct line as [o x y inner]. simpl. destruct (node M x) as [[[a l] r]|] eqn:Node; [|easy].
  destruct a; try now apply by_parts_sound.
  1: { unfold sent. rewrite (item_node _ _ _ _ _ Node). destruct (look _ _ _ _ _ _ _) as [d|] eqn:H; [|easy].
    apply look_sound in H. intros Target. etransitivity; [exact H|].
    destruct d; [apply is_node_sound, item_node in Target as -> | apply Pos.eqb_eq in Target as ->]; reflexivity. }
  all: intros [Kind%has_kind_sound H]%andb_prop; split; try (now rewrite Kind, (item_node _ _ _ _ _ Node)); revert H.
  1, 2: apply (by_summands_sound (terms_reading M) (subst_term _)); auto using same_subst, copies_subst; now intros ? ? [].
  all: apply (by_summands_sound (types_reading M) (subst_type _)); auto using equiv_subst; now intros ? ? [].
Qed.

End Known.

Lemma images_sound lines : true_images (fold_left (add_image M closed) lines (PositiveMap.empty _)).
Proof.
  apply fold_left_keeps; [|apply all_found_empty]. intros known line Known. unfold add_image.
  destruct (is_image _ _ _ _) eqn:H; auto. apply all_found_add, all_found_add; eauto using is_image_sound.
  destruct (PositiveMap.find _ known) eqn:Found; [now apply Known | apply all_found_empty].
Qed.

End Soundness.
