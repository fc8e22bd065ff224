(** A typed term halts, by reducibility. A type is a set of abstractions, and a sum is a union. A variable has every type.

    [∀I] acts on a whole sum, so an intersection of unions must be a union of intersections. That fails for plain
    sets. Here a set varies over worlds, and any two counterexamples can be glued into one, as in Kripke's proof of
    the disjunction property. The argument is classical, and [Surely] makes it constructive. *)
Require Import List Setoid.
From Vectorial Require Import Calculus Substitution Equivalence Reduction Evaluation Surely.
Import ListNotations.

Section Termination.
Context {K : ring}.
Variable goal : Prop.
Implicit Types (t r b : term K) (U V : unit_type K) (T R : type K).

Notation surely := (surely goal).

Lemma surely_of_abstraction t (Q : term K -> Prop) : (forall b, t = Lam b -> surely (Q b)) -> surely (forall b, t = Lam b -> Q b).
Proof. intros H k. destruct t; try now apply k. apply (H t eq_refl). intros. apply k. now intros ? [= <-]. Qed.

(** A term that halts has finitely many branches. *)
Lemma surely_all t : halts t -> forall Q : term K -> Prop,
  (forall b, yields t b -> surely (Q b)) -> surely (forall b, yields t b -> Q b).
Proof.
  induction 1 as [n | b | | ? ? _ IH | ? ? _ IHt _ IHr | ? ? _ IHt _ IHr _ IH]; intros Q HQ k.
  - apply (HQ _ (YieldsVar n)). intros. apply k. now inversion 1; subst.
  - apply (HQ _ (YieldsLam b)). intros. apply k. now inversion 1; subst.
  - apply k. inversion 1.
  - apply (IH Q); eauto with evaluation. intros. apply k. inversion 1; auto.
  - apply (IHt Q); eauto with evaluation. intros. apply (IHr Q); eauto with evaluation. intros. apply k. inversion 1; auto.
  - apply (IHt (fun u => forall f, u = Lam f -> forall b, yields r b -> forall c, yields (called f b) c -> Q c)).
    + intros u Hu. apply surely_of_abstraction. intros f ->. eauto 7 with evaluation.
    + intros. apply k. inversion 1; eauto.
Qed.

(** From here on an abstraction is given by its body. *)
Definition realises t (P : term K -> Prop) : Prop := surely (halts t) /\ forall b, yields t (Lam b) -> P b.

Lemma realises_impl t (P Q : term K -> Prop) : (forall b, P b -> Q b) -> realises t P -> realises t Q.
Proof. firstorder. Qed.

(** * The meaning of types *)

(** A world is seen from a later one through a map of paths. *)
Definition change := list bool -> list bool.
Definition candidate := change -> term K -> Prop.
Definition environment := sort -> nat -> candidate.
Implicit Types (f g : change) (c : candidate) (e : environment).

Definition moved c f : candidate := fun g => c (fun p => f (g p)).
Definition later e f : environment := fun s n => moved (e s n) f.
Definition contains c b : Prop := forall f, surely (c f b).

Definition bind s c e : environment := fun s' =>
  match s, s' with UnitSort, UnitSort | GeneralSort, GeneralSort => push c (e s') | _, _ => e s' end.

Fixpoint in_unit U e b {struct U} : Prop :=
  match U with
  | UnitVar n => contains (e UnitSort n) b
  | Arrow U T => forall f a, basis a -> realises a (in_unit U (later e f)) -> realises (called b a) (in_type T (later e f))
  | All s U => forall f c, in_unit U (bind s c (later e f)) b
  end
with in_type T e b {struct T} : Prop :=
  match T with
  | Unit U => in_unit U e b
  | GeneralVar n => contains (e GeneralSort n) b
  | Scale _ T => in_type T e b
  | Plus T R => surely (in_type T e b \/ in_type R e b)
  end.

Lemma in_stable : (forall U e b, surely (in_unit U e b) -> in_unit U e b) /\ (forall T e b, surely (in_type T e b) -> in_type T e b).
Proof.
  apply types_ind; simpl; unfold contains, Surely.surely; eauto.
  - intros U _ T IH e b H f a Basis Ha. split.
    + intros k. apply H. intros Hb. now apply (Hb f a Basis Ha).
    + intros r Hr. apply IH. intros k. apply H. intros Hb. now apply k, (Hb f a Basis Ha).
Qed.

Lemma in_later : (forall U e f b, in_unit U e b -> in_unit U (later e f) b) /\ (forall T e f b, in_type T e b -> in_type T (later e f) b).
Proof.
  apply types_ind; simpl; auto; try (intros n e f b H g; apply H).
  - intros U _ T _ e f b H g. apply (H (fun p => f (g p))).
  - intros s U _ e f b H g. apply (H (fun p => f (g p))).
  - intros T IHT R IHR e f b H k. apply H. intuition.
Qed.

Lemma in_arrow U T V R e e' :
  (forall f b, in_unit U (later e f) b <-> in_unit V (later e' f) b) ->
  (forall f b, in_type T (later e f) b <-> in_type R (later e' f) b) ->
  forall b, in_unit (Arrow U T) e b <-> in_unit (Arrow V R) e' b.
Proof.
  intros HU HT b. split; intros H f a Basis Ha; (eapply realises_impl; [|apply (H f a Basis)]); try apply HT.
  all: apply realises_impl with (2 := Ha), HU.
Qed.

Lemma in_all s U V e e' b :
  (forall f c, in_unit U (bind s c (later e f)) b <-> in_unit V (bind s c (later e' f)) b) -> in_unit (All s U) e b <-> in_unit (All s V) e' b.
Proof. firstorder. Qed.

Lemma in_plus T R T' R' e e' b : (in_type T e b <-> in_type T' e' b) -> (in_type R e b <-> in_type R' e' b) ->
  in_type (Plus T R) e b <-> in_type (Plus T' R') e' b.
Proof. simpl. unfold Surely.surely. tauto. Qed.

Lemma in_equiv T R : equiv T R -> forall e b, in_type T e b <-> in_type R e b.
Proof.
  induction 1; intros e b0; try solve [simpl; unfold Surely.surely; tauto].
  - pose proof (proj2 in_stable T e b0). simpl. unfold Surely.surely in *. tauto.
  - now rewrite IHequiv.
  - now rewrite IHequiv1.
  - apply in_arrow; intros; [apply IHequiv1 | apply IHequiv2].
  - apply in_all. intros. apply IHequiv.
  - apply IHequiv.
  - now apply in_plus.
Qed.

(** * Renaming and substitution *)

Definition alike c c' : Prop := forall f b, contains (moved c f) b <-> contains (moved c' f) b.
Definition renames (u v : nat -> nat) e e' : Prop :=
  (forall n, alike (e UnitSort (u n)) (e' UnitSort n)) /\ (forall n, alike (e GeneralSort (v n)) (e' GeneralSort n)).

Lemma renames_later u v e e' f : renames u v e e' -> renames u v (later e f) (later e' f).
Proof. intros [Hu Hv]. split; intros n g; [apply (Hu n (fun p => f (g p))) | apply (Hv n (fun p => f (g p)))]. Qed.

Lemma in_renamed :
  (forall U u v e e', renames u v e e' -> forall b, in_unit (rename_unit u v U) e b <-> in_unit U e' b) /\
  (forall T u v e e', renames u v e e' -> forall b, in_type (rename_type u v T) e b <-> in_type T e' b).
Proof.
  apply types_ind; intros; try solve [now apply H | apply (proj1 H n (fun p => p)) | apply (proj2 H n (fun p => p))].
  - apply in_arrow; auto using renames_later.
  - destruct s; apply in_all; intros f c; apply H; destruct (renames_later _ _ _ _ f H0) as [Hu Hv];
      split; intros [|n]; first [apply Hu | apply Hv | easy].
  - apply in_plus; auto.
Qed.

Lemma in_alike T e e' b : renames id id e e' -> in_type T e b <-> in_type T e' b.
Proof.
  intros H. rewrite <- (proj2 in_renamed T _ _ _ _ H).
  rewrite <- (type_identity T) at 2. now rewrite (proj2 types_rename_subst T id id identity identity), type_identity.
Qed.

Lemma in_shifted s c e f T b : in_type (shift_type s T) (later (bind s c e) f) b <-> in_type T (later e f) b.
Proof. now destruct s; apply in_renamed. Qed.

Lemma in_shifted_unit s c e f U b : in_unit (shift_unit s U) (later (bind s c e) f) b <-> in_unit U (later e f) b.
Proof. now destruct s; apply in_renamed. Qed.

Definition substitutes (m : @substitution K) e e' : Prop := forall n f b,
  (in_unit (fst m n) (later e f) b <-> contains (later e' f UnitSort n) b) /\
  (in_type (snd m n) (later e f) b <-> contains (later e' f GeneralSort n) b).

Lemma substitutes_later m e e' f : substitutes m e e' -> substitutes m (later e f) (later e' f).
Proof. intros H n g. apply (H n (fun p => f (g p))). Qed.

Lemma in_substituted :
  (forall U m e e', substitutes m e e' -> forall b, in_unit (subst_unit m U) e b <-> in_unit U e' b) /\
  (forall T m e e', substitutes m e e' -> forall b, in_type (subst_type m T) e b <-> in_type T e' b).
Proof.
  apply types_ind; intros; try solve [now apply H | apply (H n (fun p => p))].
  - apply in_arrow; auto using substitutes_later.
  - apply in_all. intros f c. apply H. apply (substitutes_later _ _ _ f) in H0. intros n g a.
    pose proof (in_shifted s c (later e f) g) as Ht. pose proof (in_shifted_unit s c (later e f) g) as Hu.
    destruct s, n; split; first [reflexivity | etransitivity; [first [apply Hu | apply Ht] | apply H0]].
  - apply in_plus; auto.
Qed.

Lemma in_instance x U e b : in_unit (All (sort_of x) U) e b -> in_unit (subst_unit (filling [x]) U) e b.
Proof.
  set (T := match x with ForUnit V => Unit V | ForGeneral T => T end). set (c := fun f => in_type T (later e f)).
  assert (Meant : forall f a, in_type T (later e f) a <-> contains (moved c f) a).
  { split; [intros H g k; apply k, (proj2 in_later _ _ g _ H) | intros H; apply in_stable, (H (fun p => p))]. }
  intros H. apply (proj1 in_substituted) with (2 := H (fun p => p) c).
  intros n f a. destruct x, n; split; first [reflexivity | apply Meant].
Qed.

(** * Quantifiers distribute over sums *)

Definition glued f g : change := fun p => match p with true :: p => f p | false :: p => g p | [] => [] end.
Definition both (side : bool -> candidate) : candidate :=
  fun f b => forall which, (forall p, hd_error (f p) = Some which) -> side which (fun p => tl (f p)) b.

Lemma both_side side which : alike (moved (both side) (cons which)) (side which).
Proof.
  intros f b. split; intros H g k; apply (H g); intros Hb; apply k.
  - now apply (Hb which).
  - intros other Same. now injection (Same []) as <-.
Qed.

Lemma all_distributes s T R e b :
  (forall f c, in_type (Plus T R) (bind s c (later e f)) b) ->
  surely ((forall f c, in_type T (bind s c (later e f)) b) \/ (forall f c, in_type R (bind s c (later e f)) b)).
Proof.
  intros H k. apply k. left. intros f c. apply in_stable. intros NotT.
  apply k. right. intros g d. apply in_stable. intros NotR.
  set (side := fun which : bool => if which then c else d). apply (H (glued f g) (both side)).
  intros [HT%(proj2 in_later _ _ (cons true)) | HR%(proj2 in_later _ _ (cons false))]; [apply NotT; revert HT | apply NotR; revert HR];
    apply in_alike; destruct s; split; intros [|n]; try easy; intros h a; symmetry;
    first [apply (both_side side true) | apply (both_side side false)].
Qed.

Lemma in_generalised s Us e b :
  (forall f c, in_type (total Unit Us) (bind s c (later e f)) b) -> in_type (total (fun U => Unit (All s U)) Us) e b.
Proof. induction Us; auto. intros H k. apply (all_distributes _ _ _ _ _ H). intuition. Qed.

Lemma in_total {X} (F : X -> type K) xs e b : in_type (total F xs) e b <-> surely (exists x, member xs x /\ in_type (F x) e b).
Proof.
  induction xs; simpl; unfold Surely.surely in *.
  - split; [eauto|]. intros H. apply in_stable. intros k. apply H. intros (? & <- & ?). auto.
  - rewrite IHxs1, IHxs2. split; intros H k; apply H; [intros [H'|H']; apply H'; firstorder | firstorder].
Qed.

(** * Adequacy *)

Lemma realises_application t r (P Result : term K -> Prop) : realises t P -> surely (halts r) ->
  (forall body b, P body -> yields r b -> realises (called body b) Result) -> realises (App t r) Result.
Proof.
  intros [Ht HP] Hr H. split; [|inversion 1; subst; eapply H; eauto].
  intros k. obtain Halts from Ht. obtain Halts' from Hr.
  apply (surely_all t Halts (fun u => forall body, u = Lam body -> forall b, yields r b -> halts (called body b))); [|eauto 7 with evaluation].
  intros u Hu. apply surely_of_abstraction. intros body ->. apply surely_all; auto. intros. apply H; auto.
Qed.

Lemma realises_variable n P : realises (Var n) P.
Proof. split; [intros k; apply k, HaltsVar | inversion 1]. Qed.

(** A basis term that comes of a sum has one of its summands for a type. *)
Lemma realises_summand {X} t b (F : X -> unit_type K) xs e : realises t (in_type (total (fun x => Unit (F x)) xs) e) -> yields t b ->
  surely (exists x, member xs x /\ realises b (in_unit (F x) e)).
Proof.
  intros [Halts Ht] Hb k. pose proof (yields_basis _ _ Hb) as Basis. destruct b; try easy.
  - destruct (some_member xs) as [x ?]. eauto using realises_variable.
  - apply (proj1 (in_total _ _ _ _) (Ht _ Hb)). intros (x & ? & ?). apply k. exists x. repeat split; auto.
    + intros k'. eauto using yields_halts.
    + now inversion 1; subst.
Qed.

Lemma realises_stable t T e : surely (realises t (in_type T e)) -> realises t (in_type T e).
Proof. intros H. split; [|intros b Hb; apply in_stable]; intros k; apply H; firstorder. Qed.

Lemma adequacy G t T : typing G t T -> forall e (s : nat -> term K),
  (forall n U, nth_error G n = Some U -> realises (s n) (in_unit U e)) -> realises (subst_term s t) (in_type T e).
Proof.
  induction 1; intros e s' Hs.
  - now apply Hs.
  - split; [intros k; apply k, HaltsZero | inversion 1].
  - assert (Call : forall f a, realises a (in_unit U (later e f)) -> realises (called (subst_term (lift_terms s') t) a) (in_type T (later e f))).
    { intros f a Ha. unfold called. rewrite subst_under_beta. apply IHtyping.
      intros [|n] V HV; [now injection HV as <-|]. apply realises_impl with (2 := Hs n V HV), in_later. }
    split; [|inversion 1; subst; intros f a _; apply Call].
    intros k. apply (Call (fun p => p) (Var 0) (realises_variable _ _)). intros. now apply k, HaltsLam.
  - specialize (IHtyping2 e s' Hs). eapply realises_application; [now apply IHtyping1, Hs | apply IHtyping2|].
    intros body b Hf%in_total Hb. apply realises_stable. intros k.
    obtain (T & HT & Function) from Hf. obtain (xs & Hxs & Argument) from (realises_summand _ _ _ _ _ IHtyping2 Hb). apply k.
    rewrite every_member in H0. rewrite <- (H0 _ Hxs) in Function.
    apply (instantiate_all (fun U => in_unit U e body)) in Function; auto using in_instance.
    apply realises_impl with (2 := Function (fun p => p) b (yields_basis _ _ Hb) Argument).
    intros a Ha. apply in_total. intros k'. apply k'. exists T. split; auto. apply in_total. intros k''. eauto.
  - assert (Each : forall f c, realises (subst_term s' t) (in_type (total Unit Us) (bind s c (later e f)))).
    { intros f c. apply IHtyping. intros n V. rewrite nth_error_map. destruct (nth_error G n) eqn:Hn; intros [= <-].
      apply realises_impl with (2 := Hs _ _ Hn). intros b Hb. now apply (in_shifted_unit s c (later e f) (fun p => p)), in_later, in_later. }
    split; [apply (Each (fun p => p) (fun _ _ => True))|]. intros b Hb. apply in_generalised. intros. now apply Each.
  - apply realises_impl with (2 := IHtyping e s' Hs). intros b Hb%in_total. apply in_total. intros k. apply Hb.
    intros (U & ? & ?%in_instance). eauto.
  - destruct (IHtyping e s' Hs) as [Halts HT]. split; [intros k; apply Halts; intros; now apply k, HaltsTimes | inversion 1; now apply HT].
  - destruct (IHtyping1 e s' Hs) as [Ht HT], (IHtyping2 e s' Hs) as [Hr HR].
    split; [intros k; apply Ht; intros; apply Hr; intros; now apply k, HaltsSum | inversion 1; intros k; auto].
  - apply realises_impl with (2 := IHtyping e s' Hs). intros b. now apply in_equiv.
Qed.

End Termination.

Lemma termination {K} G (t : term K) T : typing G t T -> halts t.
Proof.
  intros H. rewrite <- (subst_identity t Var) by auto.
  apply (adequacy _ _ _ _ H (fun _ _ _ _ => True) Var); auto using realises_variable.
Qed.
