(** The steps of a derivation on a table of nodes, and the fact that each gives. A step names every node that it needs,
    so the checker builds none. *)
Require Import List Bool PArith NArith FMapPositive Ring_polynom.
From Vectorial Require Import Calculus Checker.Partial Checker.Scalars Checker.Combinations Checker.Nodes Checker.Images.
Import ListNotations.

Definition assumptions := list (N * positive).

Inductive fact :=
| Typed (c : assumptions) (t T : positive)
| Ordered (c : assumptions) (upper lower : positive)
(** One step of a group, or else one step or more. *)
| Reduces (strong : bool) (single : option group) (t r : positive).

Inductive pattern := Any (x : positive) | Nought | Multiplied (p : polynomial) (t : pattern) | Added (t r : pattern) | Applied (t r : pattern).

(** Figure 1 without [Beta], in the order of [rewrite]. *)
Definition rewrite_patterns (a b : polynomial) (t r u : pattern) : list (group * pattern * pattern) := [
  (E, Multiplied PEO t, Nought); (E, Multiplied PEI t, t); (E, Multiplied a Nought, Nought);
  (E, Multiplied a (Multiplied b t), Multiplied (PEmul a b) t); (E, Multiplied a (Added t r), Added (Multiplied a t) (Multiplied a r));
  (F, Added (Multiplied a t) (Multiplied b t), Multiplied (PEadd a b) t); (F, Added (Multiplied a t) t, Multiplied (PEadd a PEI) t);
  (F, Added t t, Multiplied (PEadd PEI PEI) t); (F, Added t Nought, t);
  (A, Applied (Added t r) u, Added (Applied t u) (Applied r u)); (A, Applied t (Added r u), Added (Applied t r) (Applied t u));
  (A, Applied (Multiplied a t) r, Multiplied a (Applied t r)); (A, Applied t (Multiplied a r), Multiplied a (Applied t r));
  (A, Applied Nought t, Nought); (A, Applied t Nought, Nought) ].

(** [p] and [q] are premises, and [o] is a substitution. Lists of sorts are innermost first. *)
Inductive rule :=
| ByAx (t U : positive)
| ByZeroI (p t T : positive)
| ByRenaming (p o : positive)
| ByArrowI (p U t T : positive)
| ByArrowE (p q U t T : positive) (sorts : list sort) (instances : mixture polynomial)
| ByForallI (p o shift T : positive) (sorts : list sort)
| ByForallE (p o T : positive) (sorts : list sort)
| ByScaleI (p t T : positive)
| BySumI (p q t T : positive)
| ByOrderRefl (T : positive)
| ByOrderZero (lower : positive)
| ByOrderFactor (p q upper lower : positive)
| ByOrderTrans (p q : positive)
| ByOrderSum (p upper lower : positive)
| ByOrderScale (p upper lower : positive)
| ByOrderArrow (p o U upper lower : positive)
| ByOrderForall (p o shift upper lower : positive) (sorts : list sort)
| ByRewrite (number : nat) (a b t r u from to : positive)
| ByBeta (o from : positive)
| ByContext (p from to : positive)
| ByInLambda (p o from to : positive)
| ByThen (p q : positive).

Definition is_assumption (a b : N * positive) : bool := N.eqb (fst a) (fst b) && Pos.eqb (snd a) (snd b).
Definition union (c d : assumptions) : assumptions := filter (fun a => negb (existsb (is_assumption a) d)) c ++ d.

Section Checking.
Variables (tb : table) (closed : positive -> bool) (known : images).
Notation under := (image closed known).
Notation plain := (normal closed known).
Notation parts := (summands (on_types tb) (depth tb)).
Notation adds_up := (amounts_to (on_types tb) (depth tb)).
Notation "'provided' b 'gives' x" := (if b then Some x else None) (at level 60, b at level 59, x at level 59).

Definition matching x y : bool := Pos.eqb (plain x) (plain y).

(** The substitution that binds a variable of terms, and that variable. *)
Definition abstracted o : option N :=
  match node tb o with Some (IsSet OfTerms x 0%N, 3%positive, _) => Some x | _ => None end.

Definition discharged (c : assumptions) o U : option assumptions :=
  x <- abstracted o ;;
  let rest := filter (fun a => negb (is_assumption a (x, U))) c in
  provided forallb (fun a => negb (N.eqb (fst a) x)) rest gives rest.

Fixpoint renamed_context (c : assumptions) o : option assumptions :=
  match c with
  | [] => Some []
  | (x, U) :: c =>
      match look tb closed known (depth tb) o OfTerms x with Some (ToVariable y) => c <- renamed_context c o ;; Some ((y, U) :: c) | _ => None end
  end.

(** The context outside an abstraction whose variable has the type [U]. *)
Fixpoint outside (c : assumptions) U : option assumptions :=
  match c with
  | [] => Some []
  | (x, V) :: c => c <- outside c U ;; if N.eqb x 0 then provided Pos.eqb V U gives c else Some ((N.pred x, V) :: c)
  end.

(** The body under some quantifiers, outermost first. *)
Fixpoint stripped (sorts : list sort) x : option positive :=
  match sorts, node tb x with
  | [], _ => provided has_kind tb (OfTypes UnitSort) x gives x
  | s :: sorts, Some (a, body, _) => if label_eq a (IsAll s) then stripped sorts body else None
  | _, None => None
  end.

(** Whether a substitution is made by one such label for each sort. *)
Fixpoint is_chain (each : kind -> label) (sorts : list sort) o : bool :=
  match sorts, node tb o with
  | [], _ => Pos.eqb o unchanged
  | s :: sorts, Some (a, rest, _) => if label_eq a (each (OfTypes s)) then is_chain each sorts rest else false
  | _, None => false
  end.

(** On the context, [o] only makes room for the new variables. *)
Definition generalises (c : assumptions) o shift sorts : bool :=
  is_chain IsShift sorts shift &&
  forallb (fun a => match under o (snd a), under shift (snd a) with Some x, Some y => Pos.eqb x y | _, _ => false end) c.

Definition codomain sorts U x : option positive :=
  arrow <- stripped (rev sorts) x ;; match node tb arrow with Some (IsArrow, domain, T) => provided Pos.eqb domain U gives T | _ => None end.

Fixpoint are_fillings sorts (m : mixture polynomial) : bool :=
  match m with Part _ o => is_chain IsPush sorts o | Both l r => are_fillings sorts l && are_fillings sorts r end.

Fixpoint results (instances Ts : mixture polynomial) : option (mixture polynomial) :=
  match Ts with
  | Part c T => m <- traverse (fun o => under o T) instances ;; Some (scaled (on_types tb) c m)
  | Both l r => l <- results instances l ;; r <- results instances r ;; Some (Both l r)
  end.

Definition scaling x : option (polynomial * positive) :=
  match node tb x with Some (IsScale a, T, _) => Some (coefficient tb a, T) | _ => None end.

Fixpoint fits_pattern (p : pattern) x : bool :=
  match p, node tb x with
  | Any y, _ => Pos.eqb x y
  | Nought, Some (IsZero, _, _) => true
  | Multiplied c t, Some (IsTimes a, l, _) => equal_scalars tb (coefficient tb a) c && fits_pattern t l
  | Added t r, Some (IsSum, l, r') | Applied t r, Some (IsApp, l, r') => fits_pattern t l && fits_pattern r r'
  | _, _ => false
  end.

Definition is_basis x : bool := match node tb x with Some ((IsVar OfTerms _ | IsLam), _, _) => true | _ => false end.

(** The two nodes are [t] and [r] in one place of one context. *)
Definition are_around t r from to : bool :=
  match node tb from with
  | Some (IsTimes a, l, other) => Pos.eqb l t && is_node tb to (IsTimes a) r other
  | Some (IsSum, u, l) => Pos.eqb l t && is_node tb to IsSum u r
  | Some (IsApp, f, u) => if Pos.eqb f t && is_node tb to IsApp r u then true else Pos.eqb u t && is_node tb to IsApp f r
  | _ => false
  end.

Definition on_typing (f : option fact) (k : assumptions -> positive -> positive -> option fact) : option fact :=
  match f with Some (Typed c t T) => k c t T | _ => None end.

Definition on_ordering (f : option fact) (k : assumptions -> positive -> positive -> option fact) : option fact :=
  match f with Some (Ordered c upper lower) => k c upper lower | _ => None end.

Definition conclusion (facts : PositiveMap.t fact) (step : rule) : option fact :=
  let premise p := PositiveMap.find p facts in
  match step with
  | ByAx t U => match node tb t with Some (IsVar OfTerms x, _, _) => Some (Typed [(x, U)] t U) | _ => None end
  | ByZeroI p t T => on_typing (premise p) (fun c _ R =>
      s <- scaling T ;; provided is_node tb t IsZero absent absent && Pos.eqb (snd s) R && equal_scalars tb (fst s) PEO gives Typed c t T)
  | ByRenaming p o => on_typing (premise p) (fun c t T => c <- renamed_context c o ;; t <- under o (plain t) ;; Some (Typed c t T))
  | ByArrowI p U t T => on_typing (premise p) (fun c body R =>
      c <- outside c U ;;
      provided is_node tb t IsLam body absent && is_node tb T IsArrow U (plain R) gives Typed c t T)
  | ByArrowE p q U t T sorts instances => on_typing (premise p) (fun c f Tf => on_typing (premise q) (fun d r R =>
      Ts <- traverse (codomain sorts U) (parts (plain Tf)) ;; arguments <- traverse (fun o => under o U) instances ;; m <- results instances Ts ;;
      provided are_fillings sorts instances && adds_up arguments (plain R) && adds_up m T && is_node tb t IsApp f r gives Typed (union c d) t T))
  | ByForallI p o shift T sorts => on_typing (premise p) (fun c t R =>
      bodies <- traverse (stripped (rev sorts)) (parts T) ;; R <- under o (plain R) ;;
      provided generalises c o shift sorts && adds_up bodies R gives Typed c t T)
  | ByForallE p o T sorts => on_typing (premise p) (fun c t R =>
      bodies <- traverse (stripped (rev sorts)) (parts (plain R)) ;; m <- traverse (under o) bodies ;;
      provided is_chain IsPush sorts o && adds_up m T gives Typed c t T)
  | ByScaleI p t T => on_typing (premise p) (fun c r R =>
      match node tb t with
      | Some (IsTimes a, l, _) => provided Pos.eqb l r && is_node tb T (IsScale a) R absent gives Typed c t T
      | _ => None
      end)
  | BySumI p q t T => on_typing (premise p) (fun c l L => on_typing (premise q) (fun d r R =>
      provided is_node tb t IsSum l r && is_node tb T IsPlus L R gives Typed (union c d) t T))
  | ByOrderRefl T => Some (Ordered [] T T)
  | ByOrderZero lower =>
      match node tb lower with
      | Some (IsPlus, T, extra) => s <- scaling extra ;; provided equal_scalars tb (fst s) PEO gives Ordered [] T lower
      | _ => None
      end
  | ByOrderFactor p q upper lower => on_typing (premise p) (fun c t T => on_typing (premise q) (fun d t' T' =>
      match node tb lower with
      | Some (IsPlus, l, r) => whole <- scaling upper ;; l <- scaling l ;; r <- scaling r ;;
          provided matching t t' && Pos.eqb (snd whole) T && Pos.eqb (snd l) T && Pos.eqb (snd r) T'
            && equal_scalars tb (fst whole) (PEadd (fst l) (fst r)) gives Ordered (union c d) upper lower
      | _ => None
      end))
  | ByOrderTrans p q => on_ordering (premise p) (fun c T R => on_ordering (premise q) (fun d R' Q =>
      provided matching R R' gives Ordered (union c d) T Q))
  | ByOrderSum p upper lower => on_ordering (premise p) (fun c T R =>
      match node tb upper with
      | Some (IsPlus, l, Q) => provided Pos.eqb l T && is_node tb lower IsPlus R Q gives Ordered c upper lower
      | _ => None
      end)
  | ByOrderScale p upper lower => on_ordering (premise p) (fun c T R =>
      match node tb upper with
      | Some (IsScale a, l, _) => provided Pos.eqb l T && is_node tb lower (IsScale a) R absent gives Ordered c upper lower
      | _ => None
      end)
  | ByOrderArrow p o U upper lower => on_ordering (premise p) (fun c T R =>
      c <- discharged c o U ;; provided is_node tb upper IsArrow U T && is_node tb lower IsArrow U R gives Ordered c upper lower)
  | ByOrderForall p o shift upper lower sorts => on_ordering (premise p) (fun c T R =>
      T <- under o (plain T) ;; R <- under o (plain R) ;; U <- stripped (rev sorts) upper ;; V <- stripped (rev sorts) lower ;;
      provided generalises c o shift sorts && Pos.eqb U T && Pos.eqb V R gives Ordered c upper lower)
  | ByRewrite number a b t r u from to =>
      found <- nth_error (rewrite_patterns (coefficient tb a) (coefficient tb b) (Any t) (Any r) (Any u)) number ;;
      provided fits_pattern (snd (fst found)) from && fits_pattern (snd found) to gives Reduces false (Some (fst (fst found))) from to
  | ByBeta o from =>
      match node tb from with
      | Some (IsApp, f, b) =>
          match node tb f with
          | Some (IsLam, body, _) =>
              to <- under o body ;; provided is_basis b && is_node tb o (IsPush OfTerms) unchanged b gives Reduces false (Some B) from to
          | _ => None
          end
      | _ => None
      end
  | ByContext p from to =>
      match premise p with
      | Some (Reduces strong (Some g) t r) => provided are_around t r from to gives Reduces strong (Some g) from to
      | _ => None
      end
  | ByInLambda p o from to =>
      match premise p with
      | Some (Reduces _ (Some g) t r) => x <- abstracted o ;; t <- under o (plain t) ;; r <- under o (plain r) ;;
          provided is_node tb from IsLam t absent && is_node tb to IsLam r absent gives Reduces true (Some g) from to
      | _ => None
      end
  | ByThen p q =>
      match premise p, premise q with
      | Some (Reduces strong _ t r), Some (Reduces strong' _ r' u) => provided matching r r' gives Reduces (strong || strong') None t u
      | _, _ => None
      end
  end.

Definition add_fact (facts : PositiveMap.t fact) (line : positive * rule) : PositiveMap.t fact :=
  match conclusion facts (snd line) with Some new => PositiveMap.add (fst line) new facts | None => facts end.

End Checking.
