(** The statements of [Statements], [Goals] and [Corollaries], each proved with no axiom. *)
From Vectorial Require Import Calculus Evaluation Counterexamples SubjectReduction Weights Termination Normalisation Confluence.
From Vectorial Require Statements Goals Corollaries.

Theorem theorem_4_1_1_fails : Statements.theorem_4_1_1_fails.
Proof. exact split_instantiation. Qed.

Theorem theorem_4_1_2_fails : Statements.theorem_4_1_2_fails.
Proof. exact factorisation_in_argument. Qed.

Theorem subject_reduction : Statements.subject_reduction.
Proof. exact @step_refines_type. Qed.

Theorem weights_agree : Statements.weights_agree.
Proof. intros K t T H. exact (weighs_value _ _ _ (typing_weighs _ _ H)). Qed.

Theorem one_weight : Statements.one_weight.
Proof. intros K t T R HT HR. exact (weighs_once _ _ _ (typing_weighs _ _ HT) _ (typing_weighs _ _ HR)). Qed.

Theorem strong_normalisation : Goals.strong_normalisation.
Proof. intros K G t T H. exact (halting_normalises _ _ (termination _ _ _ H)). Qed.

Theorem local_confluence : Goals.local_confluence.
Proof. intros K t r u Nontrivial [g Hr] [h Hu]. exact (steps_meet true Nontrivial _ _ _ _ _ Hr Hu). Qed.

Theorem confluence : Goals.confluence.
Proof. intros K G t T r u Nontrivial H. exact (halting_confluent true Nontrivial t (termination _ _ _ H) r u). Qed.

Theorem untyped_confluence_fails : Goals.untyped_confluence_fails.
Proof.
  intros K. destruct (fixed_point_cancels K) as (t & ? & ?). exists t, Zero, (Var 0). repeat split; auto.
  intros (v & Left%leaf_is_normal & Right%leaf_is_normal); auto. congruence.
Qed.

Theorem weak_confluence : Corollaries.weak_confluence.
Proof. intros K G t T r u Nontrivial H. exact (halting_confluent false Nontrivial t (termination _ _ _ H) r u). Qed.

Theorem algebraic_confluence : Corollaries.algebraic_confluence.
Proof. intros K t r u Nontrivial H. exact (halting_confluent true Nontrivial t (algebraic_halts _ H) r u). Qed.

Print Assumptions theorem_4_1_1_fails.
Print Assumptions theorem_4_1_2_fails.
Print Assumptions subject_reduction.
Print Assumptions weights_agree.
Print Assumptions one_weight.
Print Assumptions strong_normalisation.
Print Assumptions local_confluence.
Print Assumptions confluence.
Print Assumptions untyped_confluence_fails.
Print Assumptions weak_confluence.
Print Assumptions algebraic_confluence.
