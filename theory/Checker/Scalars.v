(** Scalars are polynomials with integer coefficients in a few elements of the ring. The standard library's
    normaliser compares them, under the equations that those elements satisfy. *)
Require Import List ZArith Ring Ring_polynom InitialRing.
From Vectorial Require Import Calculus.

Definition polynomial := PExpr Z.
Definition equations := list (polynomial * polynomial).

Definition rounds : nat := Z.to_nat 100000.

Definition equal_under (known : equations) : polynomial -> polynomial -> bool :=
  let rules := mk_monpol_list 0%Z 1%Z Z.add Z.mul Z.sub Z.opp Zeq_bool Z.quotrem known in
  let normal := norm_subst 0%Z 1%Z Z.add Z.mul Z.sub Z.opp Zeq_bool Z.quotrem rounds rules in
  let nought := normal PEO in
  fun p q => Peq Zeq_bool (normal (PEsub p q)) nought.

Section Scalars.
Context {K : ring} (elements : list K).
Add Ring scalars : (laws K).

Definition evaluate : polynomial -> K :=
  PEeval (zero K) (one K) (add K) (mul K) (fun a b => add K a (opp K b)) (opp K)
    (gen_phiZ (zero K) (one K) (add K) (mul K) (opp K)) id_phi_N (pow_N (one K) (mul K)) elements.

Definition satisfied (known : equations) : Prop := fold_right (fun e rest => evaluate (fst e) = evaluate (snd e) /\ rest) True known.

Lemma equal_under_sound known p q : satisfied known -> equal_under known p q = true -> evaluate p = evaluate q.
Proof.
  intros Known H. assert (Difference : evaluate (PEsub p q) = evaluate PEO).
  { pose proof (Eq_ext (add K) (mul K) (opp K)) as Ext.
    refine (ring_correct (Eqsth K) Ext (Rth_ARth (Eqsth K) Ext (laws K)) (gen_phiZ_morph (Eqsth K) Ext (laws K))
      (pow_N_th _ _ (Eqsth K)) (Ztriv_div_th (Eqsth K) _) rounds elements known _ _ _ H).
    clear H. induction known as [|[] [|] IH]; [easy | apply Known | split; [|apply IH]; apply Known]. }
  change (add K (evaluate p) (opp K (evaluate q)) = zero K) in Difference.
  replace (evaluate p) with (add K (add K (evaluate p) (opp K (evaluate q))) (evaluate q)) by ring. rewrite Difference. ring.
Qed.

End Scalars.
