(** The tables, as Rocq reads them quickly: long hexadecimal numerals. Nothing is proved of this file, since the checker is
    sound whatever it is given.

    A number is written in base 8, lowest digit first, with 8 added to each digit but the last. A line is its length and then
    its fields, each as its difference from that field of the line before: [2d] for [d ≥ 0], and [-2d-1] otherwise. *)
Require Import List PArith NArith ZArith FMapPositive Ring_polynom.
Require Hexadecimal Number.
From Vectorial Require Import Calculus Checker.Scalars Checker.Combinations Checker.Nodes Checker.Images Checker.Rules.
Import ListNotations.

(** Whole lines, after a first digit that means nothing. *)
Inductive chunk := Chunk (numeral : Number.uint).
Definition numeral_of (c : chunk) : Number.uint := let (numeral) := c in numeral.
Declare Scope chunk_scope.
Delimit Scope chunk_scope with chunk.
Number Notation chunk Chunk numeral_of : chunk_scope.

Fixpoint digits (d : Hexadecimal.uint) : list Z :=
  match d with
  | Hexadecimal.Nil => []
  | Hexadecimal.D0 d => 0 :: digits d | Hexadecimal.D1 d => 1 :: digits d | Hexadecimal.D2 d => 2 :: digits d | Hexadecimal.D3 d => 3 :: digits d
  | Hexadecimal.D4 d => 4 :: digits d | Hexadecimal.D5 d => 5 :: digits d | Hexadecimal.D6 d => 6 :: digits d | Hexadecimal.D7 d => 7 :: digits d
  | Hexadecimal.D8 d => 8 :: digits d | Hexadecimal.D9 d => 9 :: digits d | Hexadecimal.Da d => 10 :: digits d | Hexadecimal.Db d => 11 :: digits d
  | Hexadecimal.Dc d => 12 :: digits d | Hexadecimal.Dd d => 13 :: digits d | Hexadecimal.De d => 14 :: digits d | Hexadecimal.Df d => 15 :: digits d
  end%Z.

Record reader := { so_far : Z; place : Z; missing : Z; fields : list Z; before : list Z; finished : list (list Z) }.

Definition take_number (r : reader) (n : Z) : reader :=
  let field := (hd 0 (before r) + if Z.even n then Z.div2 n else - Z.div2 n - 1)%Z in
  match missing r with
  | 0%Z => Build_reader 0 1 n [] (hd [] (finished r)) (finished r)
  | 1%Z => Build_reader 0 1 0 [] [] (rev_append (fields r) [field] :: finished r)
  | count => Build_reader 0 1 (count - 1) (field :: fields r) (tl (before r)) (finished r)
  end.

Definition take_digit (r : reader) (d : Z) : reader :=
  if Z.ltb d 8 then take_number r (so_far r + d * place r)
  else Build_reader (so_far r + (d - 8) * place r) (8 * place r) (missing r) (fields r) (before r) (finished r).

Definition take_chunk (r : reader) (c : chunk) : reader :=
  match c with Chunk (Number.UIntHexadecimal d) => fold_left take_digit (tl (digits d)) r | _ => r end.

Definition lines (chunks : list chunk) : list (list Z) := rev' (finished (fold_left take_chunk chunks (Build_reader 0 1 0 [] [] []))).

Definition numbered {X Y} (read : X -> Y) (first : positive) (all : list X) : list (positive * Y) :=
  rev' (snd (fold_left (fun '(next, done) x => (Pos.succ next, (next, read x) :: done)) all (first, []))).

Definition as_map {X} (all : list (positive * X)) : PositiveMap.t X :=
  fold_left (fun found '(x, new) => PositiveMap.add x new found) all (PositiveMap.empty _).

Definition field (line : list Z) (n : nat) : positive := Z.to_pos (nth n line 0%Z).
Definition read_sort (code : Z) : sort := if Z.eqb code 1 then UnitSort else GeneralSort.
Definition read_kind (code : Z) : kind := if Z.eqb code 0 then OfTerms else OfTypes (read_sort code).

(** The label's number, the two children, and the label's arguments. *)
Definition read_node (line : list Z) : label * positive * positive :=
  let k := read_kind (nth 3 line 0%Z) in
  let index n := Z.to_N (nth n line 0%Z) in
  (nth (Z.to_nat (hd 0%Z line))
    [IsVar k (index 4); IsLam; IsApp; IsZero; IsTimes (field line 3); IsSum; IsCopies (field line 3); IsArrow; IsAll (read_sort (nth 3 line 0%Z));
     IsScale (field line 3); IsPlus; IsShift k; IsPush k; IsSet k (index 4) (index 5)] IsIdentity, field line 1, field line 2).

Definition read_image (line : list Z) : image_line := Build_image_line (field line 0) (field line 1) (field line 2) (field line 3).

Fixpoint read_instances tb (fields : list Z) : mixture polynomial :=
  match fields with
  | [c; o] => Part (coefficient tb (Z.to_pos c)) (Z.to_pos o)
  | c :: o :: rest => Both (Part (coefficient tb (Z.to_pos c)) (Z.to_pos o)) (read_instances tb rest)
  | _ => Part PEO absent
  end.

(** The rule's number, and its arguments. *)
Definition read_rule tb (line : list Z) : rule :=
  let f := field line in
  let sorts n := map read_sort (skipn n line) in
  match Z.to_N (hd 0%Z line) with
  | 0%N => ByAx (f 1) (f 2)
  | 1%N => ByZeroI (f 1) (f 2) (f 3)
  | 2%N => ByArrowI (f 1) (f 2) (f 3) (f 4)
  | 3%N => let count := Z.to_nat (nth 6 line 0%Z) in
      ByArrowE (f 1) (f 2) (f 3) (f 4) (f 5) (firstn count (sorts 7)) (read_instances tb (skipn (7 + count) line))
  | 4%N => ByForallI (f 1) (f 2) (f 3) (f 4) (sorts 5)
  | 5%N => ByForallE (f 1) (f 2) (f 3) (sorts 4)
  | 6%N => ByScaleI (f 1) (f 2) (f 3)
  | 7%N => BySumI (f 1) (f 2) (f 3) (f 4)
  | 8%N => ByOrderRefl (f 1)
  | 9%N => ByOrderZero (f 1)
  | 10%N => ByOrderFactor (f 1) (f 2) (f 3) (f 4)
  | 11%N => ByOrderTrans (f 1) (f 2)
  | 12%N => ByOrderSum (f 1) (f 2) (f 3)
  | 13%N => ByOrderScale (f 1) (f 2) (f 3)
  | 14%N => ByOrderArrow (f 1) (f 2) (f 3) (f 4) (f 5)
  | 15%N => ByOrderForall (f 1) (f 2) (f 3) (f 4) (f 5) (sorts 6)
  | 16%N => ByRewrite (Z.to_nat (nth 1 line 0%Z)) (f 2) (f 3) (f 4) (f 5) (f 6) (f 7) (f 8)
  | 17%N => ByBeta (f 1) (f 2)
  | 18%N => ByContext (f 1) (f 2) (f 3)
  | 19%N => ByInLambda (f 1) (f 2) (f 3) (f 4)
  | 20%N => ByThen (f 1) (f 2)
  | _ => ByRenaming (f 1) (f 2)
  end.
