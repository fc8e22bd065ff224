(** The five statements of [Statements], each proved with no axiom. *)
From Vectorial Require Import Calculus Evaluation Counterexamples SubjectReduction Weights.
From Vectorial Require Statements.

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

Print Assumptions theorem_4_1_1_fails.
Print Assumptions theorem_4_1_2_fails.
Print Assumptions subject_reduction.
Print Assumptions weights_agree.
Print Assumptions one_weight.
