(** What the nodes of a table stand for. *)
Require Import List Bool PArith NArith Setoid Morphisms Ring_polynom.
From Vectorial Require Import Calculus Substitution Equivalence Checker.Scalars Checker.Partial Checker.Combinations Checker.Nodes.

Section Items.
Context {K : ring}.

(** A term or a type. The other half is a constant, which no substitution changes. *)
Definition item : Type := term K * type K.
Definition no_unit : unit_type K := All UnitSort (UnitVar 0).
Definition of_term (t : term K) : item := (t, Unit no_unit).
Definition of_type (T : type K) : item := (Zero, T).
Definition unit_of (T : type K) : unit_type K := match T with Unit U => U | _ => no_unit end.
Definition is_unit (T : type K) : Prop := T = Unit (unit_of T).
Definition alike (i j : item) : Prop := same (fst i) (fst j) /\ equiv (snd i) (snd j).

#[export] Instance alike_is_equivalence : Equivalence alike.
Proof. split; [now split | now intros ? ? [] | intros ? ? ? [] []; split; etransitivity; eauto]. Qed.

#[export] Instance Sum_proper : Proper (same ==> same ==> same) (@Sum K).
Proof. intros ? ? ? ? ?. now apply SameSum. Qed.

Definition copies (count : positive) (t : term K) : term K := Pos.peano_rect _ t (fun _ => Sum t) count.

Lemma copies_succ n t : copies (Pos.succ n) t = Sum t (copies n t).
Proof. exact (Pos.peano_rect_succ _ _ _ _). Qed.

#[export] Instance copies_proper n : Proper (same ==> same) (copies n).
Proof. intros t r H. induction n using Pos.peano_ind; [exact H | now rewrite !copies_succ, IHn, H]. Qed.

Lemma copies_add n k t : same (copies (n + k) t) (Sum (copies n t) (copies k t)).
Proof.
  induction n using Pos.peano_ind; [now rewrite Pos.add_1_l, copies_succ|]. now rewrite Pos.add_succ_l, !copies_succ, IHn, SameAssoc.
Qed.

Lemma copies_subst s n t : subst_term s (copies n t) = copies n (subst_term s t).
Proof. induction n using Pos.peano_ind; [easy | rewrite !copies_succ; simpl; congruence]. Qed.

Definition variable k n : item :=
  match k with OfTerms => of_term (Var n) | OfTypes UnitSort => of_type (Unit (UnitVar n)) | OfTypes GeneralSort => of_type (GeneralVar n) end.

Definition build (a : label) (scalar : K) (l r : item) : item :=
  match a with
  | IsVar k n => variable k (N.to_nat n)
  | IsLam => of_term (Lam (fst l))
  | IsApp => of_term (App (fst l) (fst r))
  | IsTimes _ => of_term (Times scalar (fst l))
  | IsSum => of_term (Sum (fst l) (fst r))
  | IsCopies n => of_term (copies n (fst l))
  | IsArrow => of_type (Unit (Arrow (unit_of (snd l)) (snd r)))
  | IsAll s => of_type (Unit (All s (unit_of (snd l))))
  | IsScale _ => of_type (Scale scalar (snd l))
  | IsPlus => of_type (Plus (snd l) (snd r))
  | _ => of_term Zero
  end.

Lemma build_alike a c l r l' r' : (needs_unit a = true -> is_unit (snd l) /\ is_unit (snd l')) ->
  alike l l' -> alike r r' -> alike (build a c l r) (build a c l' r').
Proof.
  intros Units [] []. destruct a; try reflexivity; split; simpl; try reflexivity; try solve [now constructor | now apply copies_proper].
  all: destruct (Units eq_refl) as [Hl Hl']; constructor; now rewrite <- ?Hl, <- ?Hl'.
Qed.

(** * Substitutions for all three kinds of variable *)

Definition mapping : Type := (nat -> term K) * @substitution K.
Definition act (m : mapping) (i : item) : item := (subst_term (fst m) (fst i), subst_type (snd m) (snd i)).
Definition instance_of s (T : type K) : instance := match s with UnitSort => ForUnit (unit_of T) | GeneralSort => ForGeneral T end.
Definition replacing {X} x (y : X) (f : nat -> X) n : X := if Nat.eqb n x then y else f n.

Definition remap (a : label) (i : item) (m : mapping) : mapping :=
  match a with
  | IsShift OfTerms => (fun n => rename_term S (fst m n), snd m)
  | IsShift (OfTypes s) => (fst m, shifted s (snd m))
  | IsPush OfTerms => (push (fst i) (fst m), snd m)
  | IsPush (OfTypes s) => (fst m, extend (snd m) (instance_of s (snd i)))
  | IsSet OfTerms x y => (replacing (N.to_nat x) (Var (N.to_nat y)) (fst m), snd m)
  | IsSet (OfTypes UnitSort) x y => (fst m, (replacing (N.to_nat x) (UnitVar (N.to_nat y)) (fst (snd m)), snd (snd m)))
  | IsSet (OfTypes GeneralSort) x y => (fst m, (fst (snd m), replacing (N.to_nat x) (GeneralVar (N.to_nat y)) (snd (snd m))))
  | _ => (Var, identity)
  end.

Definition binder (a : label) : option kind := match a with IsLam => Some OfTerms | IsAll s => Some (OfTypes s) | _ => None end.
Definition shifting k : mapping -> mapping := remap (IsShift k) (of_term Zero).
Definition lifting k (m : mapping) : mapping := remap (IsPush k) (variable k 0) (shifting k m).
Definition inside a (m : mapping) : mapping := match binder a with Some k => lifting k m | None => m end.

Lemma act_identity i : act (Var, identity) i = i.
Proof. destruct i. unfold act. simpl. now rewrite subst_identity, type_identity. Qed.

Lemma act_alike m i j : alike i j -> alike (act m i) (act m j).
Proof. intros []. split; [now apply same_subst | now apply equiv_subst]. Qed.

Lemma act_build m a c l r : (forall k n, a <> IsVar k n) -> (needs_unit a = true -> is_unit (snd l)) ->
  act m (build a c l r) = build a c (act (inside a m) l) (act m r).
Proof.
  intros NoVar Units. destruct a; try reflexivity; [now destruct (NoVar k n) | unfold act; simpl; now rewrite copies_subst |..].
  - unfold act. simpl. now rewrite (Units eq_refl).
  - unfold act. simpl. rewrite (Units eq_refl). now destruct s.
Qed.

Lemma act_shifting k m i : act (shifting k m) i = act (shifting k (Var, identity)) (act m i).
Proof.
  unfold act. destruct k; simpl; f_equal; rewrite ?type_identity; auto.
  - symmetry. apply subst_subst. intros n. now rewrite rename_as_subst.
  - now rewrite (subst_identity _ Var).
  - now rewrite <- !type_shifted, type_identity.
Qed.

Lemma act_pointwise m i : (forall k n, act m (variable k n) = variable k n) -> act m i = i.
Proof.
  intros H. destruct i. unfold act. simpl. f_equal.
  - apply subst_identity. intros n. now injection (H OfTerms n).
  - apply types_subst_identity. split; intros n; [now injection (H (OfTypes UnitSort) n) | now injection (H (OfTypes GeneralSort) n)].
Qed.

Lemma lifting_fixes k m k' n :
  (forall j, n = (if kind_eq k k' then S j else j) -> act m (variable k' j) = variable k' j) -> act (lifting k m) (variable k' n) = variable k' n.
Proof.
  intros H. destruct k as [|[]], k' as [|[]]; simpl in H; try (destruct n; [reflexivity|]); injection (H _ eq_refl) as Fixed.
  all: try exact (H _ eq_refl); unfold act in *; simp; now rewrite Fixed.
Qed.

End Items.

Arguments item : clear implicits.
Arguments mapping : clear implicits.

(** A table is read in a ring in which its scalars compare as it says. *)
Record model := {
  carrier : ring; generators : list carrier; nodes :> table;
  compares p q : equal_scalars nodes p q = true -> evaluate generators p = evaluate generators q }.

Section Values.
Variable M : model.
Notation K := (carrier M).

Definition number : polynomial -> K := evaluate (generators M).
Definition item_at : positive -> item K := fold_nodes M (of_term Zero) (fun a _ => build a (number (scalar_of M a))).
Definition mapping_at : positive -> mapping K := fold_nodes M (Var, identity) (fun a r m _ => remap a (item_at r) m).
Definition term_at x : term K := fst (item_at x).
Definition type_at x : type K := snd (item_at x).

Lemma item_earlier x a l r : earlier M x = Some (a, l, r) -> item_at x = build a (number (scalar_of M a)) (item_at l) (item_at r).
Proof. intros H. unfold item_at. now rewrite fold_step, H. Qed.

Lemma item_node x a l r : node M x = Some (a, l, r) -> item_at x = build a (number (scalar_of M a)) (item_at l) (item_at r).
Proof. intros H%node_earlier. now apply item_earlier. Qed.

Lemma mapping_node x a l r : node M x = Some (a, l, r) -> mapping_at x = remap a (item_at r) (mapping_at l).
Proof. intros H%node_earlier. unfold mapping_at. now rewrite fold_step, H. Qed.

Lemma has_kind_sound k x : has_kind M k x = true ->
  item_at x = match k with
    | OfTerms => of_term (term_at x) | OfTypes UnitSort => of_type (Unit (unit_of (type_at x))) | OfTypes GeneralSort => of_type (type_at x) end.
Proof.
  unfold has_kind, term_at, type_at. destruct (earlier M x) as [[[a l] r]|] eqn:H; [|easy]. rewrite (item_earlier _ _ _ _ H).
  destruct k as [|[]], a as [[|[]]| | | | | | | | | | | | | |]; easy.
Qed.

Lemma has_unit x : has_kind M (OfTypes UnitSort) x = true -> is_unit (type_at x).
Proof. intros H%has_kind_sound. exact (f_equal snd H). Qed.

Lemma node_unit x a l r : node M x = Some (a, l, r) -> needs_unit a = true -> is_unit (type_at l).
Proof.
  unfold node. destruct (earlier M x) as [[[b ?] ?]|]; [|easy].
  destruct (if needs_unit b then _ else _) eqn:H; intros [= -> -> ->] Needed. rewrite Needed in H. now apply has_unit.
Qed.

Definition weighted (p : polynomial) : type K -> type K := Scale (number p).

Lemma types_reading : reading (on_types M) equiv Plus weighted type_at.
Proof.
  split; try exact _; intros; try solve [constructor | symmetry; constructor].
  - now apply scale_equal, compares.
  - simpl. unfold type_at. destruct (node M x) as [[[[] l] r]|] eqn:H; auto; now rewrite (item_node _ _ _ _ H).
Qed.

Lemma terms_reading : reading (on_terms M) same Sum copies term_at.
Proof.
  split; try exact _; intros; simpl; try solve [constructor | apply copies_add].
  - induction c using Pos.peano_ind; [easy|]. rewrite !copies_succ, IHc, <- !SameAssoc. apply SameSum; [easy|].
    now rewrite !SameAssoc, (SameComm b).
  - induction c using Pos.peano_ind; [easy|]. now rewrite Pos.mul_succ_l, copies_add, copies_succ, IHc.
  - now apply Pos.eqb_eq in H as ->.
  - unfold term_at. destruct (node M x) as [[[[] l] r]|] eqn:H; auto; now rewrite (item_node _ _ _ _ H).
Qed.

End Values.
