(** Theorem 6.1, repaired. By induction on evaluation: each summand of a term's type is a type of some abstraction that
    the term yields, and whatever is done with those abstractions, the type gives the weight of the outcome. *)
Require Import List Ring Setoid.
From Vectorial Require Import Calculus Substitution Equivalence Structural Generation Reduction Evaluation Termination Witnesses.
Import ListNotations.

Section Weights.
Context {K : ring}.
Add Ring scalars : (laws K).
Implicit Types (t r b : term K) (U V : unit_type K) (T R : type K) (W : unit_type K -> K -> Prop).

(** The weight of a type, when [W] weighs its summands. *)
Fixpoint adds_up W T (w : K) : Prop :=
  match T with
  | Unit U => W U w
  | GeneralVar _ => False
  | Scale a T => exists v, adds_up W T v /\ w = mul K a v
  | Plus T R => exists u v, adds_up W T u /\ adds_up W R v /\ w = add K u v
  end.

Definition weighing W : Prop := (forall w, invariant (fun U => W U w)) /\ forall U v w, W U v -> W U w -> v = w.

Lemma adds_up_once W T : weighing W -> forall v w, adds_up W T v -> adds_up W T w -> v = w.
Proof.
  intros [_ Once]. induction T; simpl; eauto; try easy.
  - intros ? ? (? & ? & ->) (? & ? & ->). f_equal; auto.
  - intros ? ? (? & ? & ? & ? & ->) (? & ? & ? & ? & ->). f_equal; auto.
Qed.

Lemma adds_up_equiv W T R : weighing W -> equiv T R -> forall w, adds_up W T w <-> adds_up W R w.
Proof.
  intros HW. induction 1; intros w; simpl; try solve [split; apply HW; constructor; auto; now symmetry | firstorder].
  all: split; intros H; repeat match goal with H : exists _, _ |- _ => destruct H | H : _ /\ _ |- _ => destruct H end; subst.
  all: try match goal with H : adds_up _ ?T ?v, H' : adds_up _ ?T ?w |- _ => destruct (adds_up_once _ _ HW _ _ H H') end.
  all: try solve [repeat match goal with |- exists _, _ => eexists | |- _ /\ _ => split end; try eassumption; try reflexivity; ring].
  now rewrite (Rmul_1_l (laws K)).
Qed.

Lemma adds_up_linear W f T : forall w, adds_up W (linear f T) w -> adds_up (fun U => adds_up W (f U)) T w.
Proof. induction T; simpl; firstorder. Qed.

Lemma adds_up_total {X} W W' (f g : X -> type K) c :
  (forall x w, member c x -> adds_up W (f x) w -> adds_up W' (g x) w) -> forall w, adds_up W (total f c) w -> adds_up W' (total g c) w.
Proof. induction c; simpl; intros H w; [intros (? & ? & ?) | intros (u & v & ? & ? & ?); exists u, v]; eauto 9. Qed.

Definition inhabited_by t U : Prop := exists b, yields t (Lam b) /\ typing [] (Lam b) (Unit U).
Definition fits t s W : Prop := forall b U w, yields t (Lam b) -> typing [] (Lam b) (Unit U) -> W U w -> weighs (Lam b) s w.

Definition describes t T : Prop :=
  each (inhabited_by t) T /\ forall W s w, weighing W -> fits t s W -> adds_up W T w -> weighs t s w.

Lemma inhabited_invariant t : invariant (inhabited_by t).
Proof. intros U V H (b & ? & ?). exists b. now rewrite <- H. Qed.

Lemma describes_equiv t T R : equiv T R -> describes t T -> describes t R.
Proof.
  intros H [Inhabited Weighs]. split; [eauto using each_equiv, inhabited_invariant|].
  intros W s w HW Fits. rewrite <- (adds_up_equiv _ _ _ HW H). now apply Weighs.
Qed.

Lemma describes_shaped t : (forall T, shaped [] t T -> describes t T) -> forall T, typing [] t T -> describes t T.
Proof.
  intros Shaped T H. refine (generation (fun G T => G = [] -> describes t T) t _ _ _ _ _ H eq_refl); clear T H.
  - intros G T H ->. auto.
  - eauto using describes_equiv.
  - intros G D P f T Action HP IH ->. assert (G = []) as -> by now inversion Action; subst. destruct (IH eq_refl) as [Inhabited Weighs].
    assert (Acts : forall b U, typing [] (Lam b) (Unit U) -> P U -> typing [] (Lam b) (Unit (f U)))
      by exact (fun b U => action_typing _ (Unit U) Action).
    clear IH. split.
    + clear Weighs. induction T; simpl in *; try tauto. destruct Inhabited as (b & ? & ?). exists b. auto.
    + intros W s w [Invariant Once] Fits Sum. apply (Weighs (fun U w => P U /\ W (f U) w)).
      * split; [|firstorder]. intros v U V HU []. split; [eapply (action_invariant Action) | eapply Invariant]; eauto.
        now apply (action_respectful Action).
      * intros b U v ? ? []. eauto.
      * clear - HP Sum. revert w Sum. induction T; simpl in *; firstorder.
Qed.

(** The weighing that evaluation itself gives: a summand weighs what all its abstractions do. *)
Definition observed t s U w : Prop := inhabited_by t U /\ forall b, yields t (Lam b) -> typing [] (Lam b) (Unit U) -> weighs (Lam b) s w.

Lemma describes_family {X} t s W (f : X -> unit_type K) (g : X -> type K) c w :
  describes t (total (fun x => Unit (f x)) c) -> adds_up W (total g c) w ->
  (forall x b v, member c x -> yields t (Lam b) -> typing [] (Lam b) (Unit (f x)) -> adds_up W (g x) v -> weighs (Lam b) s v) ->
  weighs t s w.
Proof.
  intros [Inhabited Weighs] Sum H. rewrite each_total in Inhabited. apply (Weighs (observed t s)).
  - split.
    + intros v U V HU [? All]. split; [eapply inhabited_invariant; eauto|]. intros b. rewrite <- HU. auto.
    + intros U u v [(b & ? & ?) Hu] [_ Hv]. eapply weighs_once; eauto.
  - intros b U v ? ? [_ All]. auto.
  - revert Sum. apply adds_up_total. intros x v Hx ?. split; [exact (Inhabited x Hx) | eauto].
Qed.

Lemma describes_inside t u T : (forall b, yields t b -> yields u b) -> describes t T ->
  each (inhabited_by u) T /\ forall W s w, weighing W -> fits u s W -> adds_up W T w -> weighs t s w.
Proof.
  intros H [Inhabited Weighs]. split; [revert Inhabited; apply each_impl; firstorder|].
  intros W s w ? Fits. apply Weighs; auto. intros b U v ?. apply Fits; auto.
Qed.

Lemma halting_described t : halts t -> zero_free t -> forall T, typing [] t T -> describes t T.
Proof.
  induction 1 as [n | b | | ? ? _ IH | ? ? _ IHt _ IHr | ? ? _ IHt _ IHr _ IH]; intros Free%zero_free_parts; try easy; apply describes_shaped.
  - intros ? (U & Assumed & _). now destruct n.
  - intros ? (U & T & Typed%ArrowI & ->). split; [exists b|intros W s w _ Fits; apply Fits]; eauto with evaluation.
  - intros ? (T & [? Weighs]%(IH Free)%(describes_inside _ _ _ (YieldsTimes a t)) & ->). split; auto.
    intros W s w ? ? (v & ? & ->). eauto using WeighsTimes.
  - destruct Free as [Ft Fr].
    intros ? (T & R & [? ?]%(IHt Ft)%(describes_inside _ _ _ (YieldsLeft t r)) & [? ?]%(IHr Fr)%(describes_inside _ _ _ (YieldsRight t r)) & ->).
    split; [easy|]. intros W s w ? ? (u & v & ? & ? & ->). eauto using WeighsSum.
  - destruct Free as [Ft Fr]. intros ? (sorts & U & Ts & As & Ht%(IHt Ft) & Sorts & Hr%(IHr Fr) & ->). rewrite every_member in Sorts.
    pose proof (fun f b T xs (Hxs : member As xs) Hf Hb Typed =>
      fun Typed' => describes_inside _ _ _ (fun c => YieldsApp t r f (Lam b) c Hf Hb)
        (IH f (Lam b) Hf Hb (zero_free_called _ _ (zero_free_parts _ (zero_free_yields _ _ Hf Ft)) (zero_free_yields _ _ Hb Fr))
          _ (typing_beta _ _ _ xs U T Typed Typed'))) as Call.
    split.
    + apply each_total. intros T HT. apply each_total. intros xs Hxs.
      destruct (proj1 (each_total _ _ _) (proj1 Ht) T HT) as (f & ? & ?), (proj1 (each_total _ _ _) (proj1 Hr) xs Hxs) as (b & ? & ?).
      apply (Call f b); auto. now rewrite Sorts.
    + intros W s w HW Fits Sum. constructor. apply (describes_family _ _ _ _ _ _ _ Ht Sum). intros T f v _ ? ? Sum'.
      constructor. apply (describes_family _ _ _ _ _ _ _ Hr Sum'). intros xs b u Hxs ? ?.
      constructor. apply (Call f b T xs) with (W := W); auto. now rewrite Sorts.
Qed.

Lemma typing_weighs t T : typing [] t T -> weighs t [] (weight T).
Proof.
  intros (t' & Witnessed & H)%typing_witnessed. apply (witnessed_weighs t' []); auto.
  destruct (halting_described t' (termination _ _ _ H) (ex_intro _ t Witnessed) T H) as [Inhabited Weighs].
  apply (Weighs (fun _ w => w = one K)).
  - split; [easy | congruence].
  - intros b U w _ _ ->. constructor.
  - clear - Inhabited. induction T; simpl in *; try easy; intuition eauto.
Qed.

End Weights.
