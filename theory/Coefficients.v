(** Terms that are equal as vectors have the same coefficients.

    Equality of scalars need not be decidable, and so neither is that of abstractions. A coefficient is therefore
    given by a relation, and "not" means "implies the goal", as in [Surely]. *)
Require Import Ring Setoid Morphisms.
From Vectorial Require Import Calculus Equivalence Reduction Surely.

Section Coefficients.
Context {K : ring}.
Add Ring scalars : (laws K).
Variables (strong : bool) (goal : Prop).
Implicit Types (t r p q f : term K) (c d : K).
Notation surely := (surely goal).
Notation "0" := (zero K). Notation "1" := (one K).
Infix "+" := (add K). Infix "*" := (mul K).

Definition equal_bodies : relation (term K) := if strong then equal true else same.

#[export] Instance equal_bodies_equivalence : Equivalence equal_bodies.
Proof. unfold equal_bodies. destruct strong; split; typeclasses eauto. Qed.

Lemma equal_abstractions f f' : equal_bodies f f' -> equal strong (Lam f) (Lam f').
Proof. unfold equal_bodies. destruct strong; auto using ByBody, BySameBody. Qed.

Lemma same_bodies f f' : same f f' -> equal_bodies f f'.
Proof. unfold equal_bodies. destruct strong; auto using same_closure. Qed.

Definition indicates (P : Prop) c : Prop := (P /\ c = 1) \/ ((P -> goal) /\ c = 0).

(** The coefficient of [p] in [t], once every application is multiplied out. *)
Fixpoint coefficient t p c : Prop :=
  match t, p with
  | Var n, Var m => indicates (n = m) c
  | Lam f, Lam f' => indicates (equal_bodies f f') c
  | App t r, App p q => exists d e, coefficient t p d /\ coefficient r q e /\ c = d * e
  | Times a t, _ => exists d, coefficient t p d /\ c = a * d
  | Sum t r, _ => exists d e, coefficient t p d /\ coefficient r p e /\ c = d + e
  | _, _ => c = 0
  end.

Lemma indicates_something P : surely (exists c, indicates P c).
Proof. intros k. unfold indicates in k. obtain [|] from (surely_decided goal P); eauto. Qed.

Lemma indicates_once P Q c d : indicates P c -> indicates Q d -> (P <-> Q) -> surely (c = d).
Proof. intros [[? ->]|[? ->]] [[? ->]|[? ->]] ? k; tauto. Qed.

Lemma coefficient_exists t : forall p, surely (exists c, coefficient t p c).
Proof.
  induction t; intros p k; simpl in k; eauto.
  - destruct p; eauto. eapply indicates_something, k.
  - destruct p; eauto. eapply indicates_something, k.
  - destruct p; eauto. obtain [] from (IHt1 p1). obtain [] from (IHt2 p2). eauto 7.
  - obtain [] from (IHt p). eauto.
  - obtain [] from (IHt1 p). obtain [] from (IHt2 p). eauto 7.
Qed.

Definition agree t r : Prop := forall p c d, coefficient t p c -> coefficient r p d -> surely (c = d).

Ltac take_apart :=
  repeat match goal with H : exists _, _ |- _ => destruct H | H : _ /\ _ |- _ => destruct H end; subst.

Lemma agree_parts t t' r r' : agree t t' -> agree r r' ->
  agree (App t r) (App t' r') /\ agree (Sum t r) (Sum t' r') /\ forall a, agree (Times a t) (Times a t').
Proof.
  intros Ht Hr. repeat split; [| |intros a]; intros p c d Hc Hd k; [destruct p|..]; simpl in *; take_apart; auto.
  all: repeat match goal with
  | Agree : agree ?t ?r, H : coefficient ?t ?p _, H' : coefficient ?r ?p _ |- _ => apply (Agree _ _ _ H H'); clear Agree; intros ->
  end; auto.
Qed.

Lemma agree_abstractions f f' : equal_bodies f f' -> agree (Lam f) (Lam f').
Proof. intros H [] c d Hc Hd; simpl in *; subst; try now intros k; auto. apply (indicates_once _ _ _ _ Hc Hd). now rewrite H. Qed.

Lemma agree_refl t : agree t t.
Proof.
  induction t; try (now eapply agree_parts; eauto); [|now apply agree_abstractions|].
  - intros [] c d Hc Hd; simpl in *; subst; try now intros k; auto. now apply (indicates_once _ _ _ _ Hc Hd).
  - intros p c d -> -> k. auto.
Qed.

(** For two terms that are made of the same parts: identifies the coefficients of each part, and computes. *)
Ltac agree_by_ring :=
  let p := fresh in intros p ? ? ? ? k; simpl in *; try lazymatch goal with _ : context [match p with _ => _ end] |- _ => destruct p end; take_apart;
  repeat match goal with
  | H : coefficient ?t ?p _, H' : coefficient ?t ?p _ |- _ => apply (agree_refl _ _ _ _ H H'); clear H'; intros ?; subst
  end; apply k; ring.

Lemma rule_agrees t r : algebraic_rule t r -> agree t r.
Proof. intros (g & NotBeta & Rule). destruct Rule; try (now destruct NotBeta); agree_by_ring. Qed.

Lemma equal_agrees t r : equal strong t r -> agree t r.
Proof.
  induction 1 as [t r [H|H]| |t r u _ IHt _ IHr| | | |t r Strong H _| | |]; try now eapply agree_parts; eauto.
  - now apply rule_agrees.
  - intros p c d Hc Hd k. apply (rule_agrees _ _ H _ _ _ Hd Hc). auto.
  - apply agree_refl.
  - intros p c d Hc Hd k. obtain [e He] from (coefficient_exists r p). obtain -> from (IHt _ _ _ Hc He). exact (IHr _ _ _ He Hd k).
  - agree_by_ring.
  - agree_by_ring.
  - now apply agree_abstractions, same_bodies.
  - apply agree_abstractions. unfold equal_bodies. now rewrite Strong in *.
Qed.

(** * What the other files use *)

(** Some term that is equal to [t] has that coefficient. *)
Definition has t p c : Prop := exists r, equal strong r t /\ coefficient r p c.

Lemma has_itself t p c : coefficient t p c -> has t p c.
Proof. now exists t. Qed.

Lemma has_equal t r p c : equal strong t r -> has t p c -> has r p c.
Proof. intros H (u & Hu & ?). exists u. now rewrite <- H. Qed.

Lemma has_once t p c d : has t p c -> has t p d -> surely (c = d).
Proof. intros (r & Hr & Hc) (u & Hu & Hd). apply (equal_agrees r u) with p; auto. now transitivity t. Qed.

Lemma has_times a t p c d : has t p c -> d = a * c -> has (Times a t) p d.
Proof. intros (r & ? & ?) ->. exists (Times a r). simpl. eauto using ByTimes. Qed.

Lemma has_sum t r p c d e : has t p c -> has r p d -> e = c + d -> has (Sum t r) p e.
Proof. intros (t' & ? & ?) (r' & ? & ?) ->. exists (Sum t' r'). simpl. eauto 7 using BySum. Qed.

Lemma has_app t r p q c d e : has t p c -> has r q d -> e = c * d -> has (App t r) (App p q) e.
Proof. intros (t' & ? & ?) (r' & ? & ?) ->. exists (App t' r'). simpl. eauto 7 using ByApp. Qed.

Lemma equal_cancels m t r : equal strong (Sum m t) (Sum m r) -> equal strong t r.
Proof.
  assert (Undo : forall t, equal strong (Sum (Times (opp K 1) m) (Sum m t)) t).
  { intros u. rewrite ByRegrouping, BySwap. transitivity (Sum u Zero); [apply BySum; [reflexivity|] | by_rule @F4].
    transitivity (Times (opp K 1 + 1) m); [by_rule @F2|]. replace (opp K 1 + 1) with 0 by ring. by_rule @E1. }
  intros H. transitivity (Sum (Times (opp K 1) m) (Sum m t)); [now symmetry | now rewrite H].
Qed.

End Coefficients.
