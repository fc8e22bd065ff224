(** Comparing two sums by sorting their summands. It serves for types, whose coefficients are scalars, and
    for terms, whose coefficients count copies. *)
Require Import Bool PArith Setoid Morphisms.
From Vectorial Require Import Checker.Partial.

Inductive mixture (C : Type) := Part (c : C) (x : positive) | Both (l r : mixture C).
Inductive outline (C : Type) := Halves (l r : positive) | Multiple (c : C) (x : positive) | Whole.
Arguments Part {C}. Arguments Both {C}. Arguments Halves {C}. Arguments Multiple {C}. Arguments Whole {C}.

Record arithmetic (C : Type) := {
  unity : C; plus : C -> C -> C; times : C -> C -> C; equal : C -> C -> bool; outline_of : positive -> outline C }.
Arguments unity {C}. Arguments plus {C}. Arguments times {C}. Arguments equal {C}. Arguments outline_of {C}.

Section Sorting.
Context {C : Type} (ar : arithmetic C) (fuel : nat).
Implicit Types m : mixture C.

Fixpoint leaves (stop : positive -> bool) (fuel : nat) (c : C) (x : positive) : mixture C :=
  match fuel, (if stop x then Whole else outline_of ar x) with
  | S fuel, Halves l r => Both (leaves stop fuel c l) (leaves stop fuel c r)
  | S fuel, Multiple d y => leaves stop fuel (times ar c d) y
  | _, _ => Part c x
  end.

Definition summands (x : positive) : mixture C := leaves (fun _ => false) fuel (unity ar) x.

Fixpoint expanded m : mixture C :=
  match m with Part c x => leaves (fun _ => false) fuel c x | Both l r => Both (expanded l) (expanded r) end.

Fixpoint scaled c m : mixture C :=
  match m with Part d x => Part (times ar c d) x | Both l r => Both (scaled c l) (scaled c r) end.

Fixpoint traverse (f : positive -> option positive) m : option (mixture C) :=
  match m with
  | Part c x => y <- f x ;; Some (Part c y)
  | Both l r => l <- traverse f l ;; r <- traverse f r ;; Some (Both l r)
  end.

Fixpoint insert c x m : mixture C :=
  match m with
  | Part d y => match Pos.compare x y with Eq => Part (plus ar c d) y | Lt => Both (Part c x) m | Gt => Both m (Part c x) end
  | Both (Part d y as first) rest =>
      match Pos.compare x y with Eq => Both (Part (plus ar c d) y) rest | Lt => Both (Part c x) m | Gt => Both first (insert c x rest) end
  | _ => Both (Part c x) m
  end.

Fixpoint insert_all m into : mixture C :=
  match m with Part c x => insert c x into | Both l r => insert_all l (insert_all r into) end.

Fixpoint sorted m : mixture C := match m with Both l r => insert_all l (sorted r) | _ => m end.

Fixpoint coincide m m' : bool :=
  match m, m' with
  | Part c x, Part d y => Pos.eqb x y && equal ar c d
  | Both l r, Both l' r' => coincide l l' && coincide r r'
  | _, _ => false
  end.

Definition amounts_to m (x : positive) : bool := coincide (sorted (expanded m)) (sorted (summands x)).

End Sorting.

(** What the sums mean: [valued] gives each node. *)
Record reading {C X : Type} (ar : arithmetic C) (alike : X -> X -> Prop) (join : X -> X -> X) (scale : C -> X -> X)
    (valued : positive -> X) : Prop := {
  alike_equivalence : Equivalence alike;
  join_proper : Proper (alike ==> alike ==> alike) join;
  scale_proper c : Proper (alike ==> alike) (scale c);
  join_comm a b : alike (join a b) (join b a);
  join_assoc a b c : alike (join a (join b c)) (join (join a b) c);
  scale_unity a : alike (scale (unity ar) a) a;
  scale_join c a b : alike (scale c (join a b)) (join (scale c a) (scale c b));
  scale_plus c d a : alike (scale (plus ar c d) a) (join (scale c a) (scale d a));
  scale_times c d a : alike (scale (times ar c d) a) (scale c (scale d a));
  scale_same c d a : equal ar c d = true -> alike (scale c a) (scale d a);
  outlined x : match outline_of ar x with
    | Halves l r => valued x = join (valued l) (valued r) | Multiple c y => valued x = scale c (valued y) | Whole => True end }.

Fixpoint mixed {C X} (join : X -> X -> X) (scale : C -> X -> X) (v : positive -> X) (m : mixture C) : X :=
  match m with Part c x => scale c (v x) | Both l r => join (mixed join scale v l) (mixed join scale v r) end.

Section Soundness.
Context {C X ar alike join scale valued} (Laws : @reading C X ar alike join scale valued).
Notation sum := (mixed join scale).
Let is_equivalence := alike_equivalence _ _ _ _ _ Laws.
Let joins := join_proper _ _ _ _ _ Laws.
Let scales := scale_proper _ _ _ _ _ Laws.
Existing Instances is_equivalence joins scales.

Local Ltac law := first [apply (scale_unity _ _ _ _ _ Laws) | apply (scale_join _ _ _ _ _ Laws) | apply (scale_plus _ _ _ _ _ Laws)
  | apply (scale_times _ _ _ _ _ Laws) | apply (join_comm _ _ _ _ _ Laws) | apply (join_assoc _ _ _ _ _ Laws) | apply (scale_same _ _ _ _ _ Laws)].

Lemma leaves_sound stop fuel : forall c x, alike (sum valued (leaves ar stop fuel c x)) (scale c (valued x)).
Proof.
  induction fuel as [|fuel IH]; intros c x; simpl; [easy|]. destruct (stop x); [easy|].
  pose proof (outlined _ _ _ _ _ Laws x) as H. destruct (outline_of ar x); simpl; rewrite ?H, ?IH; try easy; [symmetry|]; law.
Qed.

Lemma summands_sound fuel x : alike (sum valued (summands ar fuel x)) (valued x).
Proof. unfold summands. rewrite leaves_sound. law. Qed.

Lemma scaled_sound v c m : alike (sum v (scaled ar c m)) (scale c (sum v m)).
Proof. induction m; simpl; [|rewrite IHm1, IHm2; symmetry]; law. Qed.

Lemma traverse_sound f (v v' : positive -> X) m : (forall x y, f x = Some y -> alike (v x) (v' y)) ->
  forall m', traverse f m = Some m' -> alike (sum v m) (sum v' m').
Proof. intros H. induction m; simpl; intros; succeeded; simpl; [apply scales | apply joins]; auto. Qed.

Lemma insert_sound c x m : alike (sum valued (insert ar c x m)) (join (scale c (valued x)) (sum valued m)).
Proof.
  induction m as [d y|[d y|] _ rest IH]; simpl; try easy; destruct (Pos.compare_spec x y); subst; simpl; try easy; try law.
  - now rewrite (scale_plus _ _ _ _ _ Laws), (join_assoc _ _ _ _ _ Laws).
  - now rewrite IH, !(join_assoc _ _ _ _ _ Laws), (join_comm _ _ _ _ _ Laws (scale d _)).
Qed.

Lemma sorted_sound m : alike (sum valued (sorted ar m)) (sum valued m).
Proof.
  assert (All : forall m into, alike (sum valued (insert_all ar m into)) (join (sum valued m) (sum valued into))).
  { intros l. induction l; intros; simpl; [apply insert_sound | rewrite IHl1, IHl2; law]. }
  induction m; simpl; [easy | now rewrite All, IHm2].
Qed.

Lemma amounts_to_sound fuel m x : amounts_to ar fuel m x = true -> alike (sum valued m) (valued x).
Proof.
  assert (Coincide : forall m m', coincide ar m m' = true -> alike (sum valued m) (sum valued m')).
  { intros l. induction l; intros [] H; simpl in *; succeeded; [now law | apply joins; auto]. }
  intros H%Coincide. rewrite !sorted_sound, summands_sound in H. rewrite <- H. clear H.
  induction m; simpl; [now rewrite leaves_sound | now apply joins].
Qed.

End Soundness.
