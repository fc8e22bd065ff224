(** Classical reasoning with no axiom, by Friedman's translation: the goal stands in for falsity.
    Whoever has [surely goal goal] has the goal. *)
Definition surely (goal P : Prop) : Prop := (P -> goal) -> goal.

Lemma surely_decided (goal P : Prop) : surely goal (P \/ (P -> goal)).
Proof. unfold surely. tauto. Qed.

(** Inside a proof of the goal, what surely holds may be assumed. *)
Tactic Notation "obtain" simple_intropattern(pattern) "from" uconstr(H) := refine (H _); [..|intros pattern].
