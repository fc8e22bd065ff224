(** Computations that may fail, and the maps in which the checker keeps what it has found. *)
Require Import List Bool PArith FMapPositive.

Notation "x <- e ;; rest" := (match e with Some x => rest | None => None end) (at level 61, e at next level, right associativity).

(** Takes apart a computation that is known to have succeeded. *)
Ltac succeeded :=
  repeat match goal with
  | H : None = Some _ |- _ => discriminate H
  | H : false = true |- _ => discriminate H
  | H : Some _ = Some _ |- _ => inversion H; clear H; subst
  | H : _ && _ = true |- _ => apply andb_prop in H as [? ?]
  | H : Pos.eqb _ _ = true |- _ => apply Pos.eqb_eq in H; try subst
  | H : match ?e with _ => _ end = Some _ |- _ => first [is_var e; destruct e | destruct e eqn:?]
  | H : match ?e with _ => _ end = true |- _ => first [is_var e; destruct e | destruct e eqn:?]
  end.

Definition all_found {X} (P : positive -> X -> Prop) (known : PositiveMap.t X) : Prop :=
  forall x found, PositiveMap.find x known = Some found -> P x found.

Lemma all_found_empty {X} (P : positive -> X -> Prop) : all_found P (PositiveMap.empty _).
Proof. intros x found. now rewrite PositiveMap.gempty. Qed.

Lemma all_found_add {X} (P : positive -> X -> Prop) known x new : all_found P known -> P x new -> all_found P (PositiveMap.add x new known).
Proof.
  intros Known New y found. destruct (Pos.eq_dec y x) as [->|]; [rewrite PositiveMap.gss; congruence | rewrite PositiveMap.gso; auto].
Qed.

Lemma fold_left_keeps {X Y} (P : X -> Prop) (f : X -> Y -> X) all : (forall x y, P x -> P (f x y)) -> forall x, P x -> P (fold_left f all x).
Proof. induction all; simpl; auto. Qed.
