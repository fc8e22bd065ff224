(** The natural numbers with infinity. *)
Require Import Lia Setoid Morphisms.

Inductive extended := Finite (n : nat) | Infinite.

Definition plus (x y : extended) : extended := match x, y with Finite m, Finite n => Finite (m + n) | _, _ => Infinite end.
Definition at_most (x y : extended) : Prop :=
  match x, y with _, Infinite => True | Infinite, _ => False | Finite m, Finite n => m <= n end.

Declare Scope extended_scope.
Infix "+" := plus : extended_scope.
Infix "<=" := at_most : extended_scope.

Ltac by_cases_on x :=
  lazymatch x with
  | plus ?y ?z => first [by_cases_on y | by_cases_on z]
  | Finite _ => fail
  | Infinite => fail
  | _ => destruct x
  end.

(** Linear arithmetic: each unknown is finite or not, and the rest is for [lia]. *)
Ltac arithmetic :=
  repeat match goal with H : at_most _ _ |- _ => revert H end;
  repeat match goal with
  | |- context [at_most ?x ?y] => first [by_cases_on y | by_cases_on x]
  | |- context [@eq extended ?x ?y] => first [by_cases_on y | by_cases_on x]
  end;
  simpl; intros; try f_equal; solve [trivial | lia].

#[export] Instance at_most_preorder : PreOrder at_most.
Proof. split; [intros x | intros x y z]; arithmetic. Qed.

#[export] Instance plus_monotone : Proper (at_most ++> at_most ++> at_most) plus.
Proof. intros x x' ? y y'. arithmetic. Qed.
