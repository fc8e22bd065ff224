(** The rules for quantifiers, several at a time. Lists of sorts are innermost first. *)
Require Import List Setoid Morphisms.
From Vectorial Require Import Calculus Substitution Equivalence Structural.
Import ListNotations.

#[export] Instance order_proper K G : Proper (equiv ==> equiv ==> iff) (@order K G).
Proof.
  intros T T' HT R R' HR. split; intros H; (eapply OrderTrans; [apply OrderRefl | eapply OrderTrans; [exact H | apply OrderRefl]]); easy.
Qed.

Section Quantifiers.
Context {K : ring}.
Implicit Types (G : context K) (sorts : list sort).

Definition shifted_context sorts G : context K := fold_right (fun s => map (shift_unit s)) G sorts.
Definition shifted_type sorts (T : type K) : type K := fold_right shift_type T sorts.

Lemma alls_inner s sorts (U : unit_type K) : alls (sorts ++ [s]) U = alls sorts (All s U).
Proof. apply fold_right_app. Qed.

Lemma typing_shifted sorts m G t T :
  typing G t (subst_type m T) -> typing (shifted_context sorts G) t (subst_type (lifts (rev sorts) m) (shifted_type sorts T)).
Proof.
  intros H. induction sorts as [|s sorts IH]; [exact H|]. unfold lifts. simpl. rewrite fold_left_app. simpl.
  rewrite (proj2 (lift_shift _ _)). now apply typing_shift.
Qed.

Lemma ForallI_all {X} sorts G t c : forall f : X -> unit_type K,
  typing (shifted_context sorts G) t (total (fun x => Unit (f x)) c) -> typing G t (total (fun x => Unit (alls (rev sorts) (f x))) c).
Proof.
  induction sorts as [|s sorts IH]; intros f H; [exact H|].
  pose proof (ForallI (shifted_context sorts G) t s (map_family f c)) as Rule. rewrite !total_map in Rule.
  apply (typing_total _ _ _ _ _ (IH _ (Rule H))). intros. simpl. now rewrite alls_inner.
Qed.

Lemma OrderForall_all sorts G : forall U V,
  order (shifted_context sorts G) (Unit U) (Unit V) -> order G (Unit (alls (rev sorts) U)) (Unit (alls (rev sorts) V)).
Proof. induction sorts; intros U V H; [exact H|]. simpl. rewrite !alls_inner. now apply IHsorts, OrderForall. Qed.

End Quantifiers.
