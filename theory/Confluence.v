(** Any two steps from a term can be joined, with no list of critical pairs: each reduct goes on to a term that is
    equal, as a vector, to the term's development, and such terms meet. Newman's lemma does the rest. *)
Require Import Ring Setoid Morphisms.
From Vectorial Require Import Calculus Substitution Reduction Evaluation Normalisation NormalForms.

Section Confluence.
Context {K : ring}.
Variable strong : bool.
Implicit Types (t r u f b : term K) (h : term K -> term K).
Notation reduces := (reduces strong).
Notation equal := (equal strong).

(** * Linear maps on terms *)

Fixpoint linearly h t : term K :=
  match t with Zero => Zero | Times a t => Times a (linearly h t) | Sum t r => Sum (linearly h t) (linearly h r) | _ => h t end.

Lemma linearly_pointwise R h h' t : (forall u, closure strong R (h u) (h' u)) -> closure strong R (linearly h t) (linearly h' t).
Proof. intros H. induction t; simpl; auto using ByNone, ByTimes, BySum. Qed.

Lemma multiplied_out C t : is_linear C -> simplifies strong (C t) (linearly C t).
Proof. intros []. induction t; simpl; eauto using ByNone, ByBoth, ByRule, ByTimes, BySum. Qed.

Lemma linearly_zero t : equal (linearly (fun _ => Zero) t) Zero.
Proof. induction t; simpl; try reflexivity; [rewrite IHt; by_rule @E3 | rewrite IHt1, IHt2; by_rule @F4]. Qed.

Lemma linearly_times a h t : equal (linearly (fun u => Times a (h u)) t) (Times a (linearly h t)).
Proof.
  induction t as [| | | |c t IH|t IHt r IHr]; simpl; try reflexivity.
  - symmetry. by_rule @E3.
  - rewrite IH. transitivity (Times (mul K c a) (linearly h t)); [by_rule @E4|]. rewrite (Rmul_comm (laws K)). symmetry. by_rule @E4.
  - rewrite IHt, IHr. symmetry. by_rule @E5.
Qed.

Lemma linearly_sum h h' t : equal (linearly (fun u => Sum (h u) (h' u)) t) (Sum (linearly h t) (linearly h' t)).
Proof.
  induction t as [| | | |c t IH|t IHt r IHr]; simpl; try reflexivity.
  - symmetry. by_rule @F4.
  - rewrite IH. by_rule @E5.
  - rewrite IHt, IHr, 2 regrouping_back. apply BySum; [reflexivity|]. rewrite BySwap, regrouping_back. apply BySum; [reflexivity | apply BySwap].
Qed.

Lemma equal_by_rule t r : algebraic_rule t r -> equal t r.
Proof. intros. now apply simplifies_equal, ByRule. Qed.

(** A linear map respects equality if it does so on abstractions, and is a linear context on applications. *)
Lemma linearly_equal C h : is_linear C -> (forall t r, equal (h (App t r)) (C (App t r))) ->
  (forall f f', same f f' \/ strong = true /\ equal f f' -> equal (h (Lam f)) (h (Lam f'))) ->
  forall t r, equal t r -> equal (linearly h t) (linearly h r).
Proof.
  intros [Inside OnZero OnTimes OnSum] OnApp OnLam.
  assert (Rule : forall t r, algebraic_rule t r -> equal (linearly h t) (linearly h r)).
  { intros t r Rule. pose proof (Inside _ _ _ _ (equal_by_rule _ _ Rule)) as Moved. destruct Rule as (g & NotBeta & Rule). destruct Rule; simpl.
    1-9: apply equal_by_rule; eexists; split; [exact NotBeta | constructor].
    1: easy.
    all: rewrite !OnApp, Moved; auto using equal_by_rule. }
  induction 1 as [t r []| | | | | | | | |]; simpl; eauto using ByNone, ByBoth, BySwap, ByRegrouping, ByTimes, BySum.
  - symmetry. auto.
  - rewrite !OnApp. now apply Inside, ByApp.
Qed.

(** * The development of a term *)

Definition contracted f b : term K := match f, b with Lam body, (Var _ | Lam _) => called body b | _, _ => App f b end.
Definition applied t r : term K := linearly (fun f => linearly (contracted f) r) t.

(** From the inside out, multiplies out each application and contracts the redexes that appear. *)
Fixpoint developed t : term K :=
  match t with
  | Var _ | Zero => t
  | Lam f => Lam (if strong then developed f else f)
  | App t r => applied (developed t) (developed r)
  | Times a t => Times a (developed t)
  | Sum t r => Sum (developed t) (developed r)
  end.

Lemma reduces_applied t r : reduces (App t r) (applied t r).
Proof.
  rewrite (simplifies_reduces _ _ _ (multiplied_out _ t (linear_in_function r))). apply linearly_pointwise. intros f.
  rewrite (simplifies_reduces _ _ _ (multiplied_out _ r (linear_in_argument f))). apply linearly_pointwise. intros b.
  destruct f, b; try reflexivity; apply ByRule; exists B; now apply Beta.
Qed.

Lemma reduces_developed t : reduces t (developed t).
Proof.
  induction t; simpl; auto using ByNone, ByTimes, BySum; [|rewrite <- reduces_applied; now apply ByApp].
  destruct strong; auto using ByNone, ByBody.
Qed.

Lemma applied_equal t t' r r' : equal t t' -> equal r r' -> equal (applied t r) (applied t' r').
Proof.
  intros Ht Hr. transitivity (applied t' r).
  - apply (linearly_equal _ _ (linear_in_function r)); auto.
    + intros. symmetry. apply simplifies_equal, (multiplied_out (App _)), linear_in_argument.
    + intros f f' Bodies. assert (Equal : equal f f') by (destruct Bodies as [|[]]; auto using same_closure).
      apply linearly_pointwise. intros b.
      destruct b; try (now apply closure_body; auto using algebraic_stable); apply ByApp; try reflexivity.
      all: destruct Bodies as [|[]]; auto using BySameBody, ByBody.
  - apply linearly_pointwise. intros f. apply (linearly_equal _ _ (linear_in_argument f)); auto; [now destruct f|].
    intros b b' [Same|[Strong Equal]].
    + apply same_closure. destruct f; simpl; auto using same_argument, SameApp, SameRefl, SameLam.
    + rewrite Strong in *. destruct f; simpl; auto using closure_argument, algebraic_stable, ByApp, ByNone, ByBody.
Qed.

Lemma developed_same t r : same t r -> equal (developed t) (developed r).
Proof.
  induction 1; simpl; eauto using ByNone, ByBoth, BySwap, ByRegrouping, ByTimes, BySum, applied_equal.
  - now symmetry.
  - destruct strong; auto using ByBody, BySameBody.
Qed.

(** * Each step is on the way to the development *)

Lemma developed_rule g t r : rewrite g t r -> g <> B -> equal (developed r) (developed t).
Proof.
  intros [] NotBeta; symmetry; simpl; try easy.
  1-9: apply equal_by_rule; eexists; split; [exact NotBeta | constructor].
  - apply (linearly_sum (fun f => linearly (contracted f) _) (fun f => linearly (contracted f) _)).
  - apply (linearly_times a (fun f => linearly (contracted f) _)).
  - apply linearly_zero.
Qed.

Lemma developed_beta f b : basis b -> reduces (called f b) (developed (App (Lam f) b)).
Proof.
  intros Basis. simpl. pose proof (reduces_developed f) as Body. pose proof (reduces_developed b) as Argument.
  destruct b; try easy; simpl in *; destruct strong; try reflexivity.
  - now apply closure_body; auto using any_rule_stable.
  - rewrite (closure_argument _ f _ _ any_rule_stable Argument). now apply closure_body; auto using any_rule_stable.
Qed.

Lemma step_develops g t r : step strong g t r -> exists u, reduces r u /\ equal u (developed t).
Proof.
  induction 1 as [t r Rule| |v| v|v| |]; try destruct IHstep as (w & Reduces & Equal); simpl.
  - destruct g; try (exists (developed r); split; [apply reduces_developed | now apply (developed_rule _ _ _ Rule)]).
    inversion Rule. eexists. split; [now apply developed_beta | reflexivity].
  - exists (Times a w). auto using ByTimes.
  - exists (Sum (developed v) w). auto using BySum, ByNone, reduces_developed.
  - exists (applied w (developed v)). split; [rewrite <- reduces_applied|]; auto using ByApp, ByNone, reduces_developed, applied_equal.
  - exists (applied (developed v) w). split; [rewrite <- reduces_applied|]; auto using ByApp, ByNone, reduces_developed, applied_equal.
  - exists (Lam w). destruct strong; [auto using ByBody | easy].
  - exists w. split; [rewrite <- Reduces; now apply same_closure, SameSym | rewrite Equal; now apply developed_same, SameSym].
Qed.

Hypothesis nontrivial : one K <> zero K.

Definition meet r u : Prop := exists v, steps strong r v /\ steps strong u v.

Theorem steps_meet g g' t r u : step strong g t r -> step strong g' t u -> meet r u.
Proof.
  intros (r' & Hr & Left)%step_develops (u' & Hu & Right)%step_develops.
  destruct (equal_terms_meet strong r' u' nontrivial) as (v & ?%simplifies_reduces & ?%simplifies_reduces); [now rewrite Left|].
  exists v. split; apply steps_closure; [now rewrite Hr | now rewrite Hu].
Qed.

(** * Newman's lemma *)

Theorem halting_confluent t : halts t -> forall r u, steps strong t r -> steps strong t u -> meet r u.
Proof.
  intros Normalises%(halting_normalises strong). induction Normalises as [t _ IH]. intros r u Hr Hu.
  assert (Already : forall r u, same t r -> steps strong t u -> steps strong r u) by eauto using steps_trans, Done, SameSym.
  inversion Hr as [|g ? r1 ? First Left]; subst; [exists u; auto using Done, SameRefl|].
  inversion Hu as [|g' ? u1 ? Second Right]; subst; [exists r; auto using Done, SameRefl|].
  destruct (steps_meet _ _ _ _ _ First Second) as (v & Lv & Rv).
  destruct (IH r1 (ex_intro _ g First) r v Left Lv) as (w & Hrw & Hvw).
  destruct (IH u1 (ex_intro _ g' Second) w u (steps_trans _ _ _ _ Rv Hvw) Right) as (x & Hwx & Hux).
  exists x. eauto using steps_trans.
Qed.

End Confluence.
