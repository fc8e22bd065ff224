(** Types up to [≡]. Scalars need have no decidable equality, so there are no canonical forms: Lemma 4.4
    becomes "whatever respects [≡] on each summand respects it on the sum". *)
Require Import List Ring Setoid Morphisms.
From Vectorial Require Import Calculus Substitution.
Import ListNotations.

#[export] Instance equiv_equivalence K : Equivalence (@equiv K) := Build_Equivalence _ EquivRefl EquivSym EquivTrans.
#[export] Instance same_equivalence K : Equivalence (@same K) := Build_Equivalence _ SameRefl SameSym SameTrans.

#[export] Instance Scale_proper K a : Proper (equiv ==> equiv) (@Scale K a).
Proof. intros T R. apply EquivScale. Qed.

#[export] Instance Plus_proper K : Proper (equiv ==> equiv ==> equiv) (@Plus K).
Proof. intros T T' H R R'. now apply EquivPlus. Qed.

Section Equivalence.
Context {K : ring}.
Add Ring scalars : (laws K).
Implicit Types (U V : unit_type K) (T R Q : type K) (P : unit_type K -> Prop).

Lemma scale_equal a b T : a = b -> equiv (Scale a T) (Scale b T).
Proof. now intros ->. Qed.

Lemma scale_scale a b c T : mul K a b = c -> equiv (Scale a (Scale b T)) (Scale c T).
Proof. intros <-. constructor. Qed.

Lemma plus_zero T : equiv (Plus (Scale (zero K) T) T) T.
Proof. rewrite <- (ByUnit T) at 2 3. rewrite ByFactorisation. apply scale_equal. ring. Qed.

Lemma plus_shuffle T R Q Q' : equiv (Plus (Plus T R) (Plus Q Q')) (Plus (Plus T Q) (Plus R Q')).
Proof. now rewrite <- !ByAssociativity, (ByAssociativity R), (ByCommutativity R Q), <- ByAssociativity. Qed.

Lemma equiv_subst T R : equiv T R -> forall m, equiv (subst_type m T) (subst_type m R).
Proof. induction 1; intros; simp; try solve [constructor; auto | constructor; auto; apply IHequiv1 | apply EquivAll, IHequiv]. etransitivity; eauto. Qed.

(** * Summands *)

(** Each summand is a unit type with the property, those with coefficient 0 too. *)
Fixpoint each P T : Prop :=
  match T with Unit U => P U | GeneralVar _ => False | Scale _ T => each P T | Plus T R => each P T /\ each P R end.

(** The linear extension of a map on unit types. *)
Fixpoint linear (f : unit_type K -> type K) T : type K :=
  match T with
  | Unit U => f U
  | GeneralVar n => GeneralVar n
  | Scale a T => Scale a (linear f T)
  | Plus T R => Plus (linear f T) (linear f R)
  end.

Definition invariant P : Prop := forall U V, equiv (Unit U) (Unit V) -> P U -> P V.
Definition respectful (f : unit_type K -> type K) : Prop := forall U V, equiv (Unit U) (Unit V) -> equiv (f U) (f V).

Lemma each_equiv P T R : invariant P -> equiv T R -> each P T -> each P R.
Proof.
  intros HP H. enough (each P T <-> each P R) by tauto.
  induction H; simp; try tauto; split; apply HP; constructor; auto; now symmetry.
Qed.

Lemma linear_equiv f T R : respectful f -> equiv T R -> equiv (linear f T) (linear f R).
Proof.
  intros Hf. induction 1; simp; try solve [constructor; auto | apply Hf; constructor; auto]. etransitivity; eauto.
Qed.

Lemma each_impl P P' T : (forall U, P U -> P' U) -> each P T -> each P' T.
Proof. induction T; simp; intuition. Qed.

Lemma each_of_unit T U : equiv T (Unit U) -> each (fun V => equiv (Unit V) (Unit U)) T.
Proof.
  intros H. apply each_equiv with (Unit U); [|easy|now simpl]. intros V V' HV. now rewrite HV.
Qed.

(** * Unit types are equivalent part by part *)

Definition similar U V : Prop :=
  match U, V with
  | UnitVar n, UnitVar k => n = k
  | Arrow U T, Arrow V R => equiv (Unit U) (Unit V) /\ equiv T R
  | All s U, All s' V => s = s' /\ equiv (Unit U) (Unit V)
  | _, _ => False
  end.

Lemma equiv_similar U V : equiv (Unit U) (Unit V) -> similar U V.
Proof.
  assert (Same : forall T R, equiv T R -> each (similar U) T <-> each (similar U) R).
  { induction 1; simp; try tauto; destruct U; simp; try tauto; now rewrite ?H, ?H0. }
  intros H. apply (Same _ _ H). now destruct U.
Qed.

Lemma equiv_alls sorts U V : equiv (Unit U) (Unit V) -> equiv (Unit (alls sorts U)) (Unit (alls sorts V)).
Proof. induction sorts; simp; auto using EquivAll. Qed.

(** * Families *)

Fixpoint map_family {X Y} (f : X -> Y) (c : @family K X) : @family K Y :=
  match c with Single a x => Single a (f x) | Join l r => Join (map_family f l) (map_family f r) end.

Fixpoint scale_family {X} a (c : @family K X) : @family K X :=
  match c with Single b x => Single (mul K a b) x | Join l r => Join (scale_family a l) (scale_family a r) end.

Fixpoint member {X} (c : @family K X) (x : X) : Prop :=
  match c with Single _ y => y = x | Join l r => member l x \/ member r x end.

Lemma every_member {X} (P : X -> Prop) c : every P c <-> forall x, member c x -> P x.
Proof. induction c; simp; [split; [now intros ? ? <- | auto] | firstorder]. Qed.

Lemma some_member {X} (c : @family K X) : exists x, member c x.
Proof. induction c; simp; [eauto | firstorder]. Qed.

Lemma every_map {X Y} (P : Y -> Prop) (f : X -> Y) c : every P (map_family f c) <-> every (fun x => P (f x)) c.
Proof. induction c; simp; tauto. Qed.

Lemma every_scale {X} (P : X -> Prop) a c : every P c -> every P (scale_family a c).
Proof. induction c; simp; tauto. Qed.

Lemma total_map {X Y} (g : Y -> type K) (f : X -> Y) c : total g (map_family f c) = total (fun x => g (f x)) c.
Proof. induction c; simp; congruence. Qed.

Lemma total_scale {X} (f : X -> type K) a c : equiv (total f (scale_family a c)) (Scale a (total f c)).
Proof. induction c; simp; [now rewrite ByComposition | now rewrite IHc1, IHc2, ByDistributivity]. Qed.

Lemma total_equiv {X} (f g : X -> type K) c : (forall x, member c x -> equiv (f x) (g x)) -> equiv (total f c) (total g c).
Proof. induction c; simp; intros; [apply EquivScale | apply EquivPlus]; auto. Qed.

Lemma subst_total {X} m (f : X -> type K) c : subst_type m (total f c) = total (fun x => subst_type m (f x)) c.
Proof. induction c; simp; congruence. Qed.

Lemma linear_total {X} g (f : X -> type K) c : linear g (total f c) = total (fun x => linear g (f x)) c.
Proof. induction c; simp; congruence. Qed.

Lemma each_total {X} P (f : X -> type K) c : each P (total f c) <-> forall x, member c x -> each P (f x).
Proof. rewrite <- every_member. induction c; simp; tauto. Qed.

(** A type whose summands all come from [f] is the total of a family. *)
Definition among {X} (P : X -> Prop) (f : X -> unit_type K) U : Prop := exists x, P x /\ equiv (Unit U) (Unit (f x)).

Lemma among_invariant {X} (P : X -> Prop) f : invariant (among P f).
Proof. intros U V H (x & Hx & HU). exists x. now rewrite <- H. Qed.

Lemma as_total {X} (P : X -> Prop) f T :
  each (among P f) T -> exists c, equiv T (total (fun x => Unit (f x)) c) /\ every P c.
Proof.
  induction T; simp; intros H; try easy.
  - destruct H as (x & Hx & H). exists (Single (one K) x). simp. now rewrite ByUnit.
  - destruct (IHT H) as (c & Hc & HP). exists (scale_family a c). rewrite total_scale, <- Hc. split; [easy | now apply every_scale].
  - destruct H as [H1 H2], (IHT1 H1) as (l & Hl & Pl), (IHT2 H2) as (r & Hr & Pr). exists (Join l r). simp. now rewrite <- Hl, <- Hr.
Qed.

Lemma each_among {X} (f : X -> unit_type K) c : each (among (member c) f) (total (fun x => Unit (f x)) c).
Proof. apply each_total. intros x H. now exists x. Qed.

(** * [within R T]: [R] has no summand that [T] lacks *)

Definition within R T : Prop := equiv (Plus (Scale (zero K) R) T) T.

#[export] Instance within_proper : Proper (equiv ==> equiv ==> iff) within.
Proof. intros R R' HR T T' HT. unfold within. now rewrite HR, HT. Qed.

Lemma within_refl T : within T T.
Proof. apply plus_zero. Qed.

Lemma within_left R T Q : within R T -> within R (Plus T Q).
Proof. unfold within. intros H. now rewrite ByAssociativity, H. Qed.

Lemma within_right R T Q : within R T -> within R (Plus Q T).
Proof. rewrite ByCommutativity. apply within_left. Qed.

Lemma within_plus R R' T : within R T -> within R' T -> within (Plus R R') T.
Proof. unfold within. intros H H'. now rewrite <- ByDistributivity, <- ByAssociativity, H', H. Qed.

Lemma within_scaled a R T : within R T -> within (Scale a R) T.
Proof. unfold within. now rewrite (scale_scale _ _ (zero K)) by ring. Qed.

Lemma within_scale a R T : within R T -> within R (Scale a T).
Proof. unfold within. intros H. rewrite <- H at 2. now rewrite <- ByDistributivity, (scale_scale a _ (zero K)) by ring. Qed.

Lemma within_total {X} (f : X -> type K) c T : (forall x, member c x -> within (f x) T) -> within (total f c) T.
Proof. induction c; simp; auto 6 using within_scaled, within_plus. Qed.

Lemma within_member {X} (f : X -> type K) c x R : member c x -> within R (f x) -> within R (total f c).
Proof. induction c; simp; [intros ->|intros []]; auto using within_scale, within_left, within_right. Qed.

Lemma within_each P R T : invariant P -> within R T -> each P T -> each P R.
Proof. intros HP H HT. apply (each_equiv _ _ _ HP (EquivSym _ _ H) HT). Qed.

Lemma within_linear f R T : respectful f -> within R T -> within (linear f R) (linear f T).
Proof. intros Hf H. exact (linear_equiv _ _ _ Hf H). Qed.

Lemma within_as_total {X} (f : X -> unit_type K) c R :
  within R (total (fun x => Unit (f x)) c) -> exists d, equiv R (total (fun x => Unit (f x)) d) /\ every (member c) d.
Proof. intros H. apply as_total. eapply within_each; eauto using among_invariant, each_among. Qed.

End Equivalence.
