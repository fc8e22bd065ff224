(** From facts about a table to statements about terms and types that are written out. *)
Require Import List Bool PArith NArith ZArith Lia Setoid FMapPositive.
From Vectorial Require Import Calculus Substitution Equivalence Structural Generation.
From Vectorial Require Import Checker.Partial Checker.Scalars Checker.Combinations Checker.Nodes Checker.Meaning Checker.Closed Checker.Images.
From Vectorial Require Import Checker.Rules Checker.Quantifiers Checker.Soundness Checker.Decoding.
Import ListNotations.

(** [shown] lists the nodes that statements mention. A claim gives positions in that list. *)
Record certificate := {
  relations : equations; scalar_lines : list polynomial; node_lines : list chunk; image_lines : list chunk; rule_lines : list chunk; shown_lines : list chunk }.

Record outcome := {
  checked : table; is_ground : positive -> bool; found_images : images; found_facts : PositiveMap.t fact; shown : PositiveMap.t positive }.

Definition run (c : certificate) : outcome :=
  let all := numbered read_node 6 (lines (node_lines c)) in
  let tb := Build_table (as_map all) (as_map (numbered id 1 (scalar_lines c))) (equal_under (relations c)) (fold_left (fun n _ => S n) all 9) in
  let closed := is_closed (bounds tb (rev' (fold_left (fun done x => fst x :: done) all []))) in
  let known := fold_left (add_image tb closed) (rev' (fold_left (fun done x => read_image x :: done) (lines (image_lines c)) [])) (PositiveMap.empty _) in
  let facts := fold_left (add_fact tb closed known) (numbered (read_rule tb) 1 (lines (rule_lines c))) (PositiveMap.empty _) in
  Build_outcome tb closed known facts (as_map (numbered (fun line => field line 0) 1 (lines (shown_lines c)))).

(** [p] is a fact, and [o] renames its free variables to those of the context [G]. *)
Inductive claim :=
| ClaimTyping (p o : positive) (G : list positive) (t T : positive)
| ClaimOrder (p o : positive) (G : list positive) (T R : positive)
| ClaimEquiv (T R : positive)
| ClaimSteps (p o : positive) (strong : bool) (single : option group) (t r : positive)
| ClaimBoth (first second : claim).

Fixpoint states {K} (v : positive -> item K) (c : claim) : Prop :=
  let context := map (fun U => unit_of (snd (v U))) in
  match c with
  | ClaimTyping _ _ G t T => typing (context G) (fst (v t)) (snd (v T))
  | ClaimOrder _ _ G T R => order (context G) (snd (v T)) (snd (v R))
  | ClaimEquiv T R => equiv (snd (v T)) (snd (v R))
  | ClaimSteps _ _ strong single t r => reaches strong single (fst (v t)) (fst (v r))
  | ClaimBoth first second => states v first /\ states v second
  end.

(** A node, written out down to those that are shown. *)
Inductive spelling := Shown (position : positive) | Nothing | Built (a : label) (scalar : polynomial) (l r : spelling) | Unknown.

Section Checking.
Variable out : outcome.
Notation tb := (checked out).
Notation plain := (normal (is_ground out) (found_images out)).

Definition shown_as (position x : positive) : bool :=
  match PositiveMap.find position (shown out) with Some y => Pos.eqb (plain y) x | None => false end.

Definition renamed_to o t position : bool :=
  match image (is_ground out) (found_images out) o (plain t) with Some x => shown_as position x | None => false end.

Definition lists_all (c : assumptions) o (G : list positive) : bool :=
  forallb (fun a =>
    match look tb (is_ground out) (found_images out) (depth tb) o OfTerms (fst a) with
    | Some (ToVariable n) =>
        match position <- nth_error G (N.to_nat n) ;; PositiveMap.find position (shown out) with
        | Some U => has_kind tb (OfTypes UnitSort) U && Pos.eqb (plain U) (plain (snd a))
        | None => false
        end
    | _ => false
    end) c.

Fixpoint is_renaming (fuel : nat) o : bool :=
  match fuel, node tb o with
  | S fuel, Some (IsSet OfTerms _ _, rest, _) => is_renaming fuel rest
  | _, _ => Pos.eqb o unchanged
  end.

Definition group_eq (g h : group) : {g = h} + {g <> h}.
Proof. decide equality. Defined.

Fixpoint accepts (c : claim) : bool :=
  let fact p := PositiveMap.find p (found_facts out) in
  match c with
  | ClaimTyping p o G t T =>
      match fact p with Some (Typed c r R) => lists_all c o G && renamed_to o r t && shown_as T (plain R) | _ => false end
  | ClaimOrder p o G T R =>
      match fact p with Some (Ordered c upper lower) => lists_all c o G && shown_as T (plain upper) && shown_as R (plain lower) | _ => false end
  | ClaimEquiv T R => match PositiveMap.find R (shown out) with Some x => shown_as T (plain x) | None => false end
  | ClaimSteps p o strong single t r =>
      match fact p with
      | Some (Reduces needed own from to) =>
          match single, own with None, _ => true | Some g, Some h => if group_eq g h then true else false | _, _ => false end
            && implb needed strong && is_renaming (depth tb) o && renamed_to o from t && renamed_to o to r
      | _ => false
      end
  | ClaimBoth first second => accepts first && accepts second
  end.

Fixpoint spelt (positions : PositiveMap.t positive) (fuel : nat) x : spelling :=
  let part fuel y :=
    match PositiveMap.find y positions with
    | Some position => match PositiveMap.find position (shown out) with Some z => if Pos.eqb z y then Shown position else Unknown | None => Unknown end
    | None => spelt positions fuel y
    end in
  match fuel, earlier tb x with
  | _, None => Nothing
  | S fuel, Some (a, l, r) => Built a (scalar_of tb a) (part fuel l) (part fuel r)
  | 0, _ => Unknown
  end.

Fixpoint is_known (s : spelling) : bool := match s with Unknown => false | Built _ _ l r => is_known l && is_known r | _ => true end.

Definition spellings : option (list (positive * spelling)) :=
  let all := PositiveMap.elements (shown out) in
  let positions := as_map (map (fun '(position, x) => (x, position)) all) in
  let found := map (fun a => (fst a, spelt positions (depth tb) (snd a))) all in
  if forallb (fun a => is_known (snd a)) found then Some found else None.

End Checking.

(** The terms and types that are shown, by position. *)
Inductive store K := Empty | Store (l : store K) (i : item K) (r : store K).
Arguments Empty {K}. Arguments Store {K}.

Fixpoint fetch {K} (s : store K) (position : positive) : item K :=
  match s, position with
  | Empty, _ => of_term Zero
  | Store _ i _, xH => i
  | Store l _ _, xO position => fetch l position
  | Store _ _ r, xI position => fetch r position
  end.

Fixpoint written {K : ring} (elements : list K) (values : store K) (s : spelling) : item K :=
  match s with
  | Shown position => fetch values position
  | Built a c l r => build a (evaluate elements c) (written elements values l) (written elements values r)
  | _ => of_term Zero
  end.

(** Each value is what its node says, in terms of earlier values. Rocq confirms it one layer deep, and so never unfolds what is shared. *)
Definition are_written {K : ring} (elements : list K) (values : store K) (found : option (list (positive * spelling))) : Prop :=
  match found with
  | Some found => map (fun a => written elements values (snd a)) found = map (fun a => fetch values (fst a)) found
  | None => False
  end.

Definition stored {K} (values : store K) (found : option (list (positive * spelling))) : list (item K) :=
  match found with Some found => map (fun a => fetch values (fst a)) found | None => [] end.

(** [Qed] does the comparing. Unification would unfold what is shared. *)
Ltac as_written := lazymatch goal with |- are_written _ ?values ?found => exact_no_check (eq_refl (stored values found)) end.

Section Soundness.
Variables (M : model) (closed : positive -> bool) (known : images) (facts : PositiveMap.t fact) (nodes_shown : PositiveMap.t positive).
Variable values : store (carrier M).
Notation out := (Build_outcome M closed known facts nodes_shown).
Hypothesis Closed : forall x m, closed x = true -> act m (item_at M x) = item_at M x.
Hypothesis Known : true_images M known.
Hypothesis Facts : all_found (fun _ => holds M) facts.
Hypothesis Written : are_written (generators M) values (spellings out).

Lemma spelt_sound positions fuel : forall x,
  (forall position y, (y < x)%positive -> PositiveMap.find position nodes_shown = Some y -> fetch values position = item_at M y) ->
  is_known (spelt out positions fuel x) = true -> written (generators M) values (spelt out positions fuel x) = item_at M x.
Proof.
  induction fuel as [|fuel IH]; intros x Earlier; cbn [spelt checked shown]; unfold item_at at 1; rewrite fold_step;
    destruct (earlier M x) as [[[a l] r]|] eqn:H; try easy.
  apply earlier_less in H as [Hl Hr]. intros [Kl Kr]%andb_prop. cbn [written]. f_equal; [revert Kl; clear Kr | revert Kr; clear Kl].
  all: destruct (PositiveMap.find _ positions) as [position|]; [|refine (IH _ _); intros; apply Earlier; auto; lia].
  all: destruct (PositiveMap.find position _) as [z|] eqn:Found; [|easy]; destruct (Pos.eqb z _) eqn:Same; [|easy].
  all: apply Pos.eqb_eq in Same as ->; intros _; now apply Earlier.
Qed.

Lemma fetch_sound x : forall position, PositiveMap.find position nodes_shown = Some x -> fetch values position = item_at M x.
Proof.
  pose proof Written as Each. unfold are_written, spellings in Each. destruct (forallb _ _) eqn:All in Each; [|easy].
  rewrite !map_map, map_ext_in_iff in Each. rewrite forallb_forall in All.
  induction x as [x IH] using (well_founded_ind (Wf_nat.well_founded_ltof _ Pos.to_nat)). unfold Wf_nat.ltof in IH. intros position Listed%PositiveMap.elements_correct.
  etransitivity; [symmetry; exact (Each _ Listed)|]. apply spelt_sound; [intros; apply IH; auto; lia|]. exact (All _ (in_map _ _ _ Listed)).
Qed.

Lemma shown_sound position x : shown_as out position x = true -> alike (item_at M x) (fetch values position).
Proof. unfold shown_as. simpl. intros. succeeded. erewrite fetch_sound by eassumption. now apply normal_sound. Qed.

Lemma shown_type position x : shown_as out position (normal closed known x) = true -> equiv (subst_type identity (type_at M x)) (snd (fetch values position)).
Proof. intros [_ <-]%shown_sound. rewrite type_identity. symmetry. now apply plain_type. Qed.

Lemma renamed_sound o t position : renamed_to out o t position = true -> same (subst_term (fst (mapping_at M o)) (term_at M t)) (fst (fetch values position)).
Proof. unfold renamed_to. destruct (image _ _ _ _) eqn:H; [|easy]. intros [<- _]%shown_sound. eapply under_term; eauto. Qed.

Lemma lists_all_sound c o G : lists_all out c o G = true ->
  assumed M c (map (fun U => unit_of (snd (fetch values U))) G) (fst (mapping_at M o)) identity.
Proof.
  intros H x U Listed. unfold lists_all in H. rewrite forallb_forall in H. specialize (H _ Listed). cbn [fst snd checked is_ground found_images shown] in H.
  destruct (look _ _ _ _ _ _ _) as [[n|]|] eqn:Look; try easy. apply (look_sound M _ Closed _ Known) in Look as [Same _].
  destruct (nth_error G _) as [position|] eqn:Nth; [|easy]. destruct (PositiveMap.find position _) as [V|] eqn:Found; [|easy].
  apply andb_prop in H as [HV%has_unit [_ Equivalent]%(matching_sound M _ _ Closed Known)].
  apply (typing_same _ _ Same). rewrite type_identity, <- Equivalent, HV. apply Ax. now rewrite (map_nth_error _ _ _ Nth), (fetch_sound _ _ Found).
Qed.

Lemma is_renaming_sound fuel n : forall o, is_renaming out fuel o = true -> basis (fst (mapping_at M o) n).
Proof.
  induction fuel as [|fuel IH]; cbn [is_renaming checked]; intros; succeeded; try exact I.
  erewrite mapping_node by eassumption. simpl. unfold replacing. destruct (Nat.eqb _ _); [easy | auto].
Qed.

Lemma accepts_sound c : accepts out c = true -> states (fetch values) c.
Proof.
  induction c; cbn [accepts states found_facts shown is_ground found_images checked]; [| | | |intros []%andb_prop; auto].
  1, 2, 4: destruct (PositiveMap.find p facts) as [[]|] eqn:Fact; try easy; apply Facts in Fact.
  - intros [[Listed%lists_all_sound Term%renamed_sound]%andb_prop <-%shown_type]%andb_prop. now apply (typing_same _ _ Term), Fact.
  - intros [[Listed%lists_all_sound <-%shown_type]%andb_prop <-%shown_type]%andb_prop. eapply Fact, Listed.
  - intros [[[[Single Strong]%andb_prop Renaming]%andb_prop From%renamed_sound]%andb_prop To%renamed_sound]%andb_prop.
    apply (reaches_same _ _ _ _ _ _ From To). specialize (Fact strong (fst (mapping_at M o))).
    assert (Reaches := Fact ltac:(now intros ->) (fun n => is_renaming_sound _ n _ Renaming)).
    destruct single; [succeeded; now subst | now apply reaches_several in Reaches].
  - destruct (PositiveMap.find R _) eqn:Found; [|easy]. intros <-%shown_type. now rewrite type_identity, (fetch_sound _ _ Found).
Qed.

End Soundness.

Theorem certified {K : ring} (c : certificate) (elements : list K) (values : store K) out found :
  out = run c -> found = spellings out -> satisfied elements (relations c) -> are_written elements values found ->
  forall stated, accepts out stated = true -> states (fetch values) stated.
Proof.
  intros -> -> Relations Written stated.
  pose (M := Build_model K elements (checked (run c)) (fun p q => equal_under_sound elements _ p q Relations)).
  assert (Closed : forall x m, is_ground (run c) x = true -> act m (item_at M x) = item_at M x) by (intros x m; apply (closed_sound M)).
  pose proof (images_sound M _ Closed) as Known.
  exact (accepts_sound M _ _ _ _ values Closed (Known _) (facts_sound M _ _ Closed (Known _) _) Written stated).
Qed.
