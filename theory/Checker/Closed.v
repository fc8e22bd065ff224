(** The nodes with no free variable, which a substitution need not enter. *)
Require Import List Bool PArith NArith Lia FMapPositive.
From Vectorial Require Import Calculus Substitution Checker.Partial Checker.Combinations Checker.Nodes Checker.Meaning.

(** For each kind, a number above every free variable. *)
Definition bound : Type := N * N * N.
Definition bound_on (b : bound) k : N := let '(t, u, g) := b in match k with OfTerms => t | OfTypes UnitSort => u | OfTypes GeneralSort => g end.
Definition bound_by (f : kind -> N) : bound := (f OfTerms, f (OfTypes UnitSort), f (OfTypes GeneralSort)).

Definition joint_bound a (l r : bound) : bound :=
  bound_by (fun k =>
    match a, binder a with
    | IsVar own n, _ => if kind_eq own k then N.succ n else 0%N
    | _, Some own => N.max (if kind_eq own k then N.pred (bound_on l k) else bound_on l k) (bound_on r k)
    | _, None => N.max (bound_on l k) (bound_on r k)
    end).

Definition add_bound tb (known : PositiveMap.t bound) x : PositiveMap.t bound :=
  let found := n <- node tb x ;; let '(a, l, r) := n in
    l <- PositiveMap.find l known ;; r <- PositiveMap.find r known ;; Some (joint_bound a l r) in
  match found with Some b => PositiveMap.add x b known | None => known end.

Definition bounds tb (all : list positive) : PositiveMap.t bound :=
  fold_left (add_bound tb) all (PositiveMap.add absent (0, 0, 0)%N (PositiveMap.empty _)).

Definition is_closed (known : PositiveMap.t bound) x : bool :=
  match PositiveMap.find x known with Some (0, 0, 0)%N => true | _ => false end.

Section Soundness.
Variable M : model.

Definition scoped x (b : bound) : Prop := forall m,
  (forall k n, n < N.to_nat (bound_on b k) -> act m (variable k n) = variable k n) -> act m (item_at M x) = item_at M x.

Lemma joint_scoped x a l r bl br : node M x = Some (a, l, r) -> scoped l bl -> scoped r br -> scoped x (joint_bound a bl br).
Proof.
  assert (By : forall f k, bound_on (bound_by f) k = f k) by now intros f [|[]].
  intros Node Hl Hr m Fixed. unfold joint_bound in Fixed. setoid_rewrite By in Fixed. rewrite (item_node _ _ _ _ _ Node).
  destruct a; [apply Fixed; destruct (kind_eq k k); [lia | easy] |..].
  all: rewrite act_build, Hl, Hr; try easy; try exact (node_unit _ _ _ _ _ Node).
  all: intros k0 n0 Below; unfold inside; cbn [binder] in *; try (apply Fixed; lia).
  all: apply lifting_fixes; intros j ->; apply Fixed; destruct (kind_eq _ k0); lia.
Qed.

Lemma closed_sound all x m : is_closed (bounds M all) x = true -> act m (item_at M x) = item_at M x.
Proof.
  assert (All : all_found scoped (bounds M all)).
  { unfold bounds. apply fold_left_keeps; [|apply all_found_add; [apply all_found_empty | now intros ? _]]. intros known y Known. unfold add_bound.
    destruct (n <- node M y ;; _) eqn:H; auto. apply all_found_add; auto. succeeded. eapply joint_scoped; eauto. }
  unfold is_closed. intros. succeeded. eapply All; [eassumption|]. now intros [|[]].
Qed.

End Soundness.
