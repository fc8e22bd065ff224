(** Two more cases of confluence, on which answers of lvec rest. Statements only. *)
From Vectorial Require Import Calculus Goals.

(** A typed term has one normal form also when no step is under an abstraction. *)
Definition weak_confluence : Prop := forall (K : ring) (G : context K) t T r u,
  one K <> zero K -> typing G t T -> steps false t r -> steps false t u -> exists v, steps false r v /\ steps false u v.

Fixpoint no_abstraction {K : ring} (t : term K) : Prop :=
  match t with
  | Lam _ => False
  | Var _ | Zero => True
  | Times _ t => no_abstraction t
  | App t r | Sum t r => no_abstraction t /\ no_abstraction r
  end.

(** A term with no abstraction needs no type. *)
Definition algebraic_confluence : Prop := forall (K : ring) (t r u : term K),
  one K <> zero K -> no_abstraction t -> steps true t r -> steps true t u -> joinable r u.
