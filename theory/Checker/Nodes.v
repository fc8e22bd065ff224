(** Terms, types and substitutions as one table of nodes, so that what is shared is written, and checked, once. *)
Require Import List Bool PArith NArith Lia Setoid Morphisms FMapPositive Ring_polynom.
From Vectorial Require Import Calculus Substitution Equivalence Checker.Scalars Checker.Partial Checker.Combinations.

Inductive kind := OfTerms | OfTypes (s : sort).

(** A scalar is a position in a table. The last four make substitutions from the one on their left: none at all, it and then
    a shift, it with the node on the right as variable 0, and it with variable [x] sent to variable [y]. *)
Inductive label :=
| IsVar (k : kind) (n : N) | IsLam | IsApp | IsZero | IsTimes (a : positive) | IsSum | IsCopies (count : positive)
| IsArrow | IsAll (s : sort) | IsScale (a : positive) | IsPlus
| IsIdentity | IsShift (k : kind) | IsPush (k : kind) | IsSet (k : kind) (x y : N).

Definition kind_eq (k k' : kind) : {k = k'} + {k <> k'}.
Proof. repeat decide equality. Defined.

Definition label_eq (a b : label) : {a = b} + {a <> b}.
Proof. decide equality; auto using Pos.eq_dec, N.eq_dec, kind_eq. decide equality. Defined.

Record table := {
  entries : PositiveMap.t (label * positive * positive);
  polynomials : PositiveMap.t polynomial;
  equal_scalars : polynomial -> polynomial -> bool;
  depth : nat }.

(** The first five positions are taken: the child that a node lacks, and the plainest substitutions. *)
Definition absent := 1%positive.
Definition unchanged := 2%positive.
Definition shift_of k := match k with OfTerms => 3 | OfTypes UnitSort => 4 | OfTypes GeneralSort => 5 end%positive.

Section Table.
Variable tb : table.

Definition entry (x : positive) : option (label * positive * positive) :=
  match x with
  | 1 => None
  | 2 => Some (IsIdentity, absent, absent)
  | 3 => Some (IsShift OfTerms, unchanged, absent)
  | 4 => Some (IsShift (OfTypes UnitSort), unchanged, absent)
  | 5 => Some (IsShift (OfTypes GeneralSort), unchanged, absent)
  | _ => PositiveMap.find x (entries tb)
  end%positive.

Definition earlier (x : positive) : option (label * positive * positive) :=
  match entry x with Some (a, l, r) => if Pos.ltb l x && Pos.ltb r x then Some (a, l, r) else None | None => None end.

Definition has_kind k x : bool :=
  match earlier x, k with
  | Some ((IsVar OfTerms _ | IsLam | IsApp | IsZero | IsTimes _ | IsSum | IsCopies _), _, _), OfTerms
  | Some ((IsVar (OfTypes UnitSort) _ | IsArrow | IsAll _), _, _), OfTypes _
  | Some ((IsVar (OfTypes GeneralSort) _ | IsScale _ | IsPlus), _, _), OfTypes GeneralSort => true
  | _, _ => false
  end.

Definition needs_unit a : bool := match a with IsArrow | IsAll _ => true | _ => false end.

Definition node x : option (label * positive * positive) :=
  match earlier x with
  | Some (a, l, r) => if (if needs_unit a then has_kind (OfTypes UnitSort) l else true) then Some (a, l, r) else None
  | None => None
  end.

Definition is_node x a l r : bool :=
  match node x with Some (a', l', r') => if label_eq a' a then Pos.eqb l' l && Pos.eqb r' r else false | None => false end.

Definition coefficient (a : positive) : polynomial := match PositiveMap.find a (polynomials tb) with Some p => p | None => PEO end.
Definition scalar_of a : polynomial := match a with IsTimes a | IsScale a => coefficient a | _ => PEO end.

Definition on_types : arithmetic polynomial := {|
  unity := PEI; plus := @PEadd _; times := @PEmul _; equal := equal_scalars tb;
  outline_of x := match node x with Some (IsPlus, l, r) => Halves l r | Some (IsScale a, l, _) => Multiple (coefficient a) l | _ => Whole end |}.

Definition on_terms : arithmetic positive := {|
  unity := 1%positive; plus := Pos.add; times := Pos.mul; equal := Pos.eqb;
  outline_of x := match node x with Some (IsSum, l, r) => Halves l r | Some (IsCopies n, l, _) => Multiple n l | _ => Whole end |}.

Lemma earlier_less x a l r : earlier x = Some (a, l, r) -> (l < x /\ r < x)%positive.
Proof. unfold earlier. intros. succeeded. now rewrite <- !Pos.ltb_lt. Qed.

Lemma node_earlier x found : node x = Some found -> earlier x = Some found.
Proof. unfold node. intros H. destruct (earlier x) as [[[]]|]; [destruct (if needs_unit _ then _ else _)|]; easy. Qed.

Lemma is_node_sound x a l r : is_node x a l r = true -> node x = Some (a, l, r).
Proof. unfold is_node. intros. succeeded. now subst. Qed.

(** Recursion over the table. It is only ever reasoned about, and never run. *)
Section Fold.
Context {X : Type} (nothing : X) (combine : label -> positive -> X -> X -> X).

Fixpoint fold_within (fuel : nat) x : X :=
  match fuel, earlier x with
  | S fuel, Some (a, l, r) => combine a r (fold_within fuel l) (fold_within fuel r)
  | _, _ => nothing
  end.

Definition fold_nodes x : X := fold_within (Pos.to_nat x) x.

Lemma fold_enough n : forall k x, Pos.to_nat x <= n -> Pos.to_nat x <= k -> fold_within n x = fold_within k x.
Proof.
  induction n; intros [|k] x ? ?; try lia. simpl. destruct (earlier x) as [[[a l] r]|] eqn:H1; auto.
  apply earlier_less in H1. f_equal; apply IHn; lia.
Qed.

Lemma fold_step x : fold_nodes x = match earlier x with Some (a, l, r) => combine a r (fold_nodes l) (fold_nodes r) | None => nothing end.
Proof.
  unfold fold_nodes. rewrite (fold_enough _ (S (Pos.to_nat x))) by lia. simpl.
  destruct (earlier x) as [[[a l] r]|] eqn:H; auto. apply earlier_less in H. f_equal; apply fold_enough; lia.
Qed.

End Fold.
End Table.
