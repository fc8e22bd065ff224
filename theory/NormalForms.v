(** The groups E, F and A are confluent: each term simplifies to a combination of distinct atoms,
    and the coefficients determine that combination. *)
Require Import List Permutation Ring Setoid Morphisms.
From Vectorial Require Import Calculus Equivalence Reduction Surely Coefficients.
Import ListNotations.

Section NormalForms.
Context {K : ring}.
Add Ring scalars : (laws K).
Variables (strong : bool) (goal : Prop).
Hypothesis nontrivial : one K <> zero K.
Implicit Types (t r a m f : term K) (c d : K) (l : list (term K)).
Notation surely := (surely goal).
Notation has := (has strong goal).
Notation "0" := (zero K). Notation "1" := (one K).
Infix "+" := (add K). Infix "*" := (mul K).

(** * Sums of lists *)

Fixpoint sum_of l : term K := match l with [] => Zero | [m] => m | m :: l => Sum m (sum_of l) end.

Lemma sum_of_cons m l : simplifies strong (Sum m (sum_of l)) (sum_of (m :: l)).
Proof. destruct l; [by_rule @F4 | reflexivity]. Qed.

Lemma sum_of_head m m' l : simplifies strong m m' -> simplifies strong (sum_of (m :: l)) (sum_of (m' :: l)).
Proof. intros H. destruct l; [easy | now apply BySum]. Qed.

Lemma sum_of_permuted l l' : Permutation l l' -> same (sum_of l) (sum_of l').
Proof.
  induction 1 as [|m l l' H IH|m m' l|]; [easy | | |etransitivity; eauto].
  - destruct l, l'; [easy | now apply Permutation_length in H.. | now apply SameSum].
  - destruct l; [apply SameComm|]. etransitivity; [apply SameAssoc|]. etransitivity; [|symmetry; apply SameAssoc].
    now apply SameSum; [apply SameComm|].
Qed.

(** * Normal forms *)

(** [m] is [c·a], or [a] itself for [c = 1]. *)
Definition multiple c a m : Prop := m = Times c a \/ (m = a /\ c = 1).
(** And E1 and E2 do not apply. *)
Definition monomial c a m : Prop := (m = Times c a /\ (c = 0 -> goal) /\ (c = 1 -> goal)) \/ (m = a /\ c = 1).

Definition unscaled m : term K := match m with Times _ a => a | _ => m end.
Definition absent a l : Prop := Forall (fun m => equal strong (unscaled m) a -> goal) l.

Inductive atom : term K -> Prop :=
| AtomVar n : atom (Var n)
| AtomWeak f : strong = false -> atom (Lam f)
| AtomStrong l : strong = true -> combination l -> atom (Lam (sum_of l))
| AtomApp a a' : atom a -> atom a' -> atom (App a a')
with combination : list (term K) -> Prop :=
| NoSummand : combination []
| OneMore c a m l : atom a -> monomial c a m -> combination l -> absent a l -> combination (m :: l).

Scheme atom_mut := Minimality for atom Sort Prop with combination_mut := Minimality for combination Sort Prop.
Combined Scheme normal_ind from atom_mut, combination_mut.

Lemma monomial_multiple {c a m} : monomial c a m -> multiple c a m.
Proof. unfold monomial, multiple. tauto. Qed.

Lemma monomial_unscaled {c a m} : atom a -> monomial c a m -> unscaled m = a.
Proof. intros Atom [[-> _]|[-> _]]; [easy | now destruct Atom]. Qed.

Lemma monomial_nonzero {c a m} : monomial c a m -> c = 0 -> goal.
Proof. intros [|[_ ->]]; tauto. Qed.

Lemma absent_equal a a' l : equal strong a' a -> absent a' l -> absent a l.
Proof. intros H. apply Forall_impl. intros m Apart Equal. apply Apart. now transitivity a. Qed.

Inductive occurs a l : Prop :=
| Occurs c a' m rest : Permutation l (m :: rest) -> atom a' -> equal strong a' a -> monomial c a' m ->
    combination rest -> absent a rest -> occurs a l.

Lemma absent_or_occurs a l : combination l -> surely (absent a l \/ occurs a l).
Proof.
  induction 1 as [|c a' m l Atom Monomial Rest IH Absent]; intros k; [apply k; left; constructor|].
  obtain [Equal|Apart] from (surely_decided goal (equal strong a' a)).
  - apply k. right. apply Occurs with c a' m l; eauto using absent_equal.
  - rewrite <- (monomial_unscaled Atom Monomial) in Apart. obtain [|[d a'' m' rest Permuted]] from IH; apply k; [left; now constructor|right].
    apply Occurs with d a'' m' (m :: rest); auto; [now rewrite Permuted; constructor| |now constructor].
    apply OneMore with c a'; auto. exact (Forall_inv_tail (Permutation_Forall Permuted Absent)).
Qed.

(** * The coefficients of a normal form *)

Inductive alike : term K -> term K -> Prop :=
| AlikeVar n : alike (Var n) (Var n)
| AlikeLam f f' : equal_bodies strong f f' -> alike (Lam f) (Lam f')
| AlikeApp a a' b b' : alike a a' -> alike b b' -> alike (App a b) (App a' b').

Lemma alike_equal a a' : alike a a' -> equal strong a a' /\ has a a' 1.
Proof.
  induction 1 as [| |? ? ? ? _ [] _ []]; split; auto using ByNone, ByApp, equal_abstractions; try now apply has_itself; left.
  eapply has_app; eauto. ring.
Qed.

Lemma atom_alike a : atom a -> alike a a.
Proof. induction 1; now constructor. Qed.

Lemma atom_coefficient a : atom a -> forall p, surely (alike a p \/ has a p 0).
Proof.
  assert (Lambda : forall f f', surely (alike (Lam f) (Lam f') \/ has (Lam f) (Lam f') 0)).
  { intros f f' k. obtain [|] from (surely_decided goal (equal_bodies strong f f')); apply k;
      [left; now constructor | right; apply has_itself; now right]. }
  induction 1 as [n| | |a b _ IHa _ IHb]; intros [n'| |p q| | |]; try apply Lambda; intros k; try now apply k; right; apply has_itself.
  - obtain [<-|] from (surely_decided goal (n = n')); apply k; [left; constructor | right; apply has_itself; now right].
  - obtain [Ha|Ha] from (IHa p); obtain [Hb|Hb] from (IHb q); apply k; [left; now constructor | right..].
    all: try apply alike_equal, proj2 in Ha; try apply alike_equal, proj2 in Hb; apply (has_app _ _ _ _ _ _ _ _ _ Ha Hb); ring.
Qed.

Lemma equal_alike a a' : atom a -> atom a' -> equal strong a a' -> surely (alike a a').
Proof.
  intros Atom Atom' Equal k. obtain [|Zero] from (atom_coefficient a Atom a'); auto.
  apply (has_once strong goal a' a' 1 0); [now apply alike_equal, atom_alike | eapply has_equal; eauto | easy].
Qed.

Lemma has_head c a m l p d e w : multiple c a m -> has a p d -> has (sum_of l) p e -> w = c * d + e -> has (sum_of (m :: l)) p w.
Proof.
  intros Multiple Ha Hl Sum. apply (has_equal _ _ _ _ _ _ (simplifies_equal _ _ _ (sum_of_cons m l))), has_sum with (c * d) e; auto.
  destruct Multiple as [->|[-> ->]]; [eapply has_times; eauto | now replace (1 * d) with d by ring].
Qed.

Lemma absent_coefficient p l : combination l -> absent p l -> surely (has (sum_of l) p 0).
Proof.
  induction 1 as [|c a m l Atom Monomial _ IH _]; intros Absent k; [now apply k, has_itself|].
  inversion_clear Absent as [|? ? Apart Rest]. rewrite (monomial_unscaled Atom Monomial) in Apart.
  obtain Hl from (IH Rest). obtain [Alike|Ha] from (atom_coefficient a Atom p); [now apply Apart, alike_equal|].
  apply k, (has_head _ _ _ _ _ _ _ _ (monomial_multiple Monomial) Ha Hl). ring.
Qed.

Lemma head_coefficient {c a m l p} : atom a -> monomial c a m -> combination l -> absent p l -> atom p -> equal strong a p ->
  surely (has (sum_of (m :: l)) p c).
Proof.
  intros Atom Monomial Rest Absent Atom' Equal k. obtain Hl from (absent_coefficient _ _ Rest Absent).
  obtain [_ Ha]%alike_equal from (equal_alike _ _ Atom Atom' Equal). apply k, (has_head _ _ _ _ _ _ _ _ (monomial_multiple Monomial) Ha Hl). ring.
Qed.

(** * Equal normal forms are the same *)

Lemma monomials_same c a a' m m' : monomial c a m -> monomial c a' m' -> same a a' -> surely (same m m').
Proof. intros [(-> & ? & ?)|[-> ?]] [(-> & ? & ?)|[-> ?]] ? k; auto using SameTimes. Qed.

Definition same_lists l l' : Prop := exists permuted, Permutation l' permuted /\ Forall2 same l permuted.

Lemma same_sums l l' : same_lists l l' -> same (sum_of l) (sum_of l').
Proof.
  intros (permuted & Permuted & H). rewrite (sum_of_permuted _ _ Permuted). clear Permuted.
  induction H as [|m m' l permuted ? [] IH]; [easy.. | now apply SameSum].
Qed.

Lemma normal_forms_unique :
  (forall a, atom a -> forall a', atom a' -> alike a a' -> surely (same a a')) /\
  (forall l, combination l -> forall l', combination l' -> equal strong (sum_of l) (sum_of l') -> surely (same_lists l l')).
Proof.
  apply normal_ind.
  - intros n a' _ Alike k. inversion Alike; subst. now apply k.
  - intros f Weak a' _ Alike k. inversion Alike as [|? ? Bodies|]. rewrite Weak in Bodies. subst a'. now apply k, SameLam.
  - intros l Strong _ IH a' [| |l' _ Combination|] Alike k; inversion Alike as [|? ? Bodies|]; [congruence|].
    apply (IH l' Combination); [now rewrite Strong in * | auto using SameLam, same_sums].
  - intros a b _ IHa _ IHb a' Atom Alike k. destruct Atom as [| | |a' b']; inversion_clear Alike.
    apply (IHa a'); auto. intros. apply (IHb b'); auto using SameApp.
  - intros l' [|c a m l Atom Monomial Rest Absent] Equal k; [apply k; now exists []|].
    obtain Has from (head_coefficient Atom Monomial Rest Absent Atom (reflexivity _)).
    apply (has_once _ _ _ _ _ 0 Has); [now apply (has_equal _ _ _ _ _ _ Equal), has_itself | apply (monomial_nonzero Monomial)].
  - intros c a m l Atom IHa Monomial Rest IHl Absent l' Combination Equal k.
    obtain Has%(has_equal _ _ _ _ _ _ Equal) from (head_coefficient Atom Monomial Rest Absent Atom (reflexivity _)).
    obtain [Absent'|[d a' m' rest Permuted Atom' Atoms Monomial' Rest' Absent']] from (absent_or_occurs a l' Combination).
    + obtain Zero from (absent_coefficient _ _ Combination Absent'). exact (has_once _ _ _ _ _ _ Has Zero (monomial_nonzero Monomial)).
    + pose proof (same_closure strong (either_way algebraic_rule) _ _ (sum_of_permuted _ _ Permuted)) as Reordered.
      obtain Has' from (head_coefficient Atom' Monomial' Rest' Absent' Atom Atoms).
      obtain <- from (has_once _ _ _ _ _ _ (has_equal _ _ _ _ _ _ Reordered Has) Has').
      obtain Alike from (equal_alike a a' Atom Atom' (symmetry Atoms)). obtain Same from (IHa a' Atom' Alike).
      obtain Heads from (monomials_same _ _ _ _ _ Monomial Monomial' Same). apply (IHl rest Rest').
      * apply (equal_cancels strong m). rewrite (simplifies_equal _ _ _ (sum_of_cons m l)), Equal, Reordered. symmetry.
        rewrite (same_closure strong (either_way algebraic_rule) _ _ Heads). apply simplifies_equal, sum_of_cons.
      * intros (permuted & Permuted' & Tails). apply k. exists (m' :: permuted). split; [now rewrite <- Permuted' | now constructor].
Qed.

(** * Every term has a normal form *)

Definition normalises t : Prop := surely (exists l, combination l /\ simplifies strong t (sum_of l)).

Lemma normalises_from r t : simplifies strong t r -> normalises r -> normalises t.
Proof. intros H Hr k. obtain (l & ? & ?) from Hr. eauto using ByBoth. Qed.

Lemma combination_normalises l : combination l -> normalises (sum_of l).
Proof. intros H k. eauto using ByNone. Qed.

Lemma new_summand_normalises c a m l : atom a -> multiple c a m -> combination l -> absent a l -> normalises (sum_of (m :: l)).
Proof.
  intros Atom Multiple Rest Absent.
  assert (Bare : normalises (sum_of (a :: l))) by (apply combination_normalises, OneMore with 1 a; auto; now right).
  destruct Multiple as [->|[-> _]]; auto. intros k.
  obtain [->|] from (surely_decided goal (c = 1)); [revert k; apply normalises_from with (2 := Bare), sum_of_head; by_rule @E2|].
  obtain [->|] from (surely_decided goal (c = 0)); revert k.
  - apply normalises_from with (2 := combination_normalises l Rest). rewrite (sum_of_head _ Zero) by by_rule @E1.
    destruct l; [easy|]. etransitivity; [apply BySwap | by_rule @F4].
  - apply combination_normalises, OneMore with c a; auto. now left.
Qed.

Lemma multiples_add c d a m m' : multiple c a m -> multiple d a m' -> simplifies strong (Sum m m') (Times (c + d) a).
Proof.
  intros [->|[-> ->]] [->|[-> ->]]; [by_rule @F1 | by_rule @F2 | | by_rule @F3].
  rewrite BySwap. replace (1 + d) with (d + 1) by ring. by_rule @F2.
Qed.

Lemma summand_normalises c a m t : atom a -> multiple c a m -> normalises t -> normalises (Sum m t).
Proof.
  intros Atom Multiple Ht k. obtain (l & Combination & Simplifies) from Ht.
  obtain [Absent|[d a' m' rest Permuted Atom' Equal Monomial Rest Absent]] from (absent_or_occurs a l Combination).
  - revert k. apply normalises_from with (sum_of (m :: l)); [rewrite Simplifies; apply sum_of_cons | eauto using new_summand_normalises].
  - obtain Alike from (equal_alike _ _ Atom' Atom Equal). obtain Same from (proj1 normal_forms_unique _ Atom' _ Atom Alike).
    revert k. apply normalises_from with (sum_of (Times (c + d) a :: rest)); [|apply new_summand_normalises with (c + d) a; auto; now left].
    assert (Merged : simplifies strong (Sum m m') (Times (c + d) a)).
    { apply (same_closure strong algebraic_rule) in Same.
      destruct Monomial as [[-> _]|[-> ->]]; rewrite Same; apply multiples_add; auto; [now left | now right]. }
    rewrite Simplifies, (same_closure strong algebraic_rule _ _ (sum_of_permuted _ _ Permuted)), <- (sum_of_head _ _ _ Merged).
    destruct rest; [reflexivity | apply ByRegrouping].
Qed.

Lemma sum_normalises t r : normalises t -> normalises r -> normalises (Sum t r).
Proof.
  intros Ht Hr k. obtain (l & Combination & Simplifies) from Ht. revert k.
  apply normalises_from with (Sum (sum_of l) r); [now rewrite Simplifies|]. clear Simplifies.
  induction Combination as [|c a m l Atom Monomial%monomial_multiple _ IH _].
  - apply normalises_from with r; auto. rewrite BySwap. by_rule @F4.
  - destruct l; [|eapply normalises_from; [apply regrouping_back|]]; eauto using summand_normalises.
Qed.

Lemma normalises_by_summands (C : term K -> term K) t :
  (forall t r, simplifies strong t r -> simplifies strong (C t) (C r)) ->
  simplifies strong (C Zero) Zero -> (forall t r, simplifies strong (C (Sum t r)) (Sum (C t) (C r))) ->
  (forall c a m, atom a -> multiple c a m -> normalises (C m)) -> normalises t -> normalises (C t).
Proof.
  intros Inside OnZero OnSum Each Ht k. obtain (l & Combination & Simplifies) from Ht. revert k.
  apply normalises_from with (C (sum_of l)); auto. clear Simplifies.
  induction Combination as [|c a m l Atom Monomial%monomial_multiple _ IH _].
  - apply (normalises_from _ _ OnZero), (combination_normalises []), NoSummand.
  - destruct l; [|eapply normalises_from; [apply OnSum | apply sum_normalises]]; eauto.
Qed.

Lemma multiple_normalises c a m : atom a -> multiple c a m -> normalises m.
Proof. intros. apply (new_summand_normalises c a m []); auto; constructor. Qed.

Lemma atom_normalises a : atom a -> normalises a.
Proof. intros. apply (multiple_normalises 1 a); auto. now right. Qed.

Lemma times_normalises d t : normalises t -> normalises (Times d t).
Proof.
  apply (normalises_by_summands (Times d)); [apply ByTimes | by_rule @E3 | intros; by_rule @E5|].
  intros c a m Atom [->|[-> _]]; [apply normalises_from with (Times (d * c) a); [by_rule @E4|]|]; eapply multiple_normalises; eauto; now left.
Qed.

Lemma linear_normalises C t : is_linear C -> (forall a, atom a -> normalises (C a)) -> normalises t -> normalises (C t).
Proof.
  intros [] Each. apply normalises_by_summands; auto using ByRule.
  intros c a m Atom [->|[-> _]]; auto. apply normalises_from with (Times c (C a)); auto using ByRule, times_normalises.
Qed.

Lemma term_normalises t : normalises t.
Proof.
  induction t; auto using atom_normalises, AtomVar, times_normalises, sum_normalises.
  - destruct (Sumbool.sumbool_of_bool strong) as [Strong|]; [|now apply atom_normalises, AtomWeak].
    intros k. obtain (l & ? & ?) from IHt. revert k. apply normalises_from with (Lam (sum_of l)); auto using ByBody, atom_normalises, AtomStrong.
  - apply (linear_normalises _ _ (linear_in_function t2)); auto. intros a Atom.
    apply (linear_normalises _ _ (linear_in_argument a)); auto using atom_normalises, AtomApp.
  - apply (combination_normalises []), NoSummand.
Qed.

End NormalForms.

Theorem equal_terms_meet {K} strong (t r : term K) : one K <> zero K -> equal strong t r ->
  exists v, simplifies strong t v /\ simplifies strong r v.
Proof.
  intros Nontrivial Equal. set (goal := exists v, _).
  obtain (l & Hl & Left) from (term_normalises strong goal Nontrivial t). obtain (l' & Hl' & Right) from (term_normalises strong goal Nontrivial r).
  apply (proj2 (normal_forms_unique strong goal Nontrivial) l Hl l' Hl').
  - transitivity t; [symmetry | rewrite Equal]; now apply simplifies_equal.
  - intros Same%same_sums. exists (sum_of l'). split; auto. rewrite Left. now apply same_closure.
Qed.
