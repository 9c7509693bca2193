(* What keeps the typing of a running program: more names, and substitution. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution RunTime.
Import ListNotations.

Lemma value_subst_types sigma : forall v, is_value (subst_types sigma v) = is_value v.
Proof.
  fix IH 1. intros [| | | | d vs | | | | | |]; try reflexivity.
  cbn. induction vs as [|v vs IHvs]; cbn; [reflexivity | now rewrite IH, IHvs].
Qed.

Lemma value_put x w : is_value w = true -> forall v, is_value (put x w v) = is_value v.
Proof.
  intros value. fix IH 1. intros [y | | | | d vs | | | | | |]; try reflexivity; cbn.
  - now destruct (x =? y).
  - induction vs as [|v vs IHvs]; cbn; [reflexivity | now rewrite IH, IHvs].
Qed.

Definition subcontext (Gamma Gamma' : typing_context) : Prop :=
  forall x A, lookup x Gamma = Some A -> lookup x Gamma' = Some A.

Lemma subcontext_nil Gamma : subcontext [] Gamma.
Proof. easy. Qed.

Lemma subcontext_cons entry Gamma Gamma' :
  subcontext Gamma Gamma' -> subcontext (entry :: Gamma) (entry :: Gamma').
Proof. intros part x A. destruct entry as [y B]. cbn. destruct (x =? y); auto. Qed.

Lemma subcontext_app names Gamma Gamma' :
  subcontext Gamma Gamma' -> subcontext (names ++ Gamma) (names ++ Gamma').
Proof. induction names; cbn; auto using subcontext_cons. Qed.

Lemma lookup_app x names Gamma :
  lookup x (names ++ Gamma) = if is_among x (map fst names) then lookup x names else lookup x Gamma.
Proof. induction names as [|[y B] names IH]; cbn; [|destruct (x =? y)]; auto. Qed.

Lemma names_of_combine (xs : list nat) (As : list typelike) :
  length xs = length As -> map fst (combine xs As) = xs.
Proof. revert As. induction xs; intros [|] [=]; cbn; f_equal; auto. Qed.

Section Replacing.
Variables (effects : algebra) (programs : language) (s : setting) (Xi : effect_context).
Local Notation pure := (empty effects).
Local Notation runs := (runs effects programs s Xi).
Local Notation formed := (formed effects programs s Xi).
Local Notation answers := (answers effects programs s Xi).

(* Weakening. *)
Lemma runs_weaken sigma Gamma e A effect : runs sigma Gamma e A effect ->
  forall Gamma', subcontext Gamma Gamma' -> runs sigma Gamma' e A effect.
Proof.
  intros typing. induction typing using runs_minimal with
    (P0 := fun sigma Gamma e A effect =>
       forall Gamma', subcontext Gamma Gamma' -> formed sigma Gamma' e A effect)
    (P1 := fun sigma Gamma Ss ops h A B effect C resumed => forall Gamma',
       subcontext Gamma Gamma' -> answers sigma Gamma' Ss ops h A B effect C resumed);
    intros; econstructor; eauto using subcontext_cons, subcontext_app.
Qed.

Lemma answers_weaken sigma Gamma Ss ops h A B effect C resumed :
  answers sigma [] Ss ops h A B effect C resumed ->
  answers sigma Gamma Ss ops h A B effect C resumed.
Proof.
  revert ops. induction h; intros ops typing; inversion typing; subst; constructor;
    eauto 6 using runs_weaken, subcontext_cons, subcontext_nil.
Qed.

(* Substitution of Typelikes. *)
Lemma runs_subst_types rho Gamma e A effect : runs rho Gamma e A effect ->
  forall sigma tau, composes sigma tau rho -> runs sigma Gamma (subst_types tau e) A effect.
Proof.
  intros typing. induction typing using runs_minimal with
    (P0 := fun rho Gamma e A effect => forall sigma tau, composes sigma tau rho ->
       formed sigma Gamma (subst_types tau e) A effect)
    (P1 := fun rho Gamma Ss ops h A B effect C resumed => forall sigma tau,
       composes sigma tau rho ->
       answers sigma Gamma Ss ops (subst_types_in tau h) A B effect C resumed);
    intros; cbn [subst_types subst_types_in map] in *; econstructor; rewrite ?value_subst_types;
    try erewrite composes_subst by eassumption; eauto.
  - intros T. pose proof (composes_under [T]). auto.
  - subst. rewrite map_map. apply map_ext. auto using composes_subst.
  - intros Ts all. rewrite <- (Forall2_same_length all). auto using composes_under.
Qed.

Lemma runs_shift_types Ts sigma Gamma e A effect : runs sigma Gamma e A effect ->
  runs (extended Ts sigma) Gamma (shift_types (length Ts) e) A effect.
Proof. intros typing. apply (runs_subst_types _ _ _ _ _ typing), composes_shift. Qed.

Lemma runs_instance Ts Gamma e A effect :
  runs (extended Ts Var) Gamma e A effect -> runs Var Gamma (subst_types (putting Ts) e) A effect.
Proof.
  intros typing. apply (runs_subst_types _ _ _ _ _ typing). intros k index. apply subst_id.
Qed.

(* Under binders, x is hidden or is still to be replaced. *)
Lemma put_under_names names sigma Gamma Gamma' x V e e' A effect :
  subcontext Gamma ((x, V) :: Gamma') -> runs sigma (names ++ Gamma) e A effect ->
  (subcontext (names ++ Gamma) ((x, V) :: names ++ Gamma') ->
     runs sigma (names ++ Gamma') e' A effect) ->
  runs sigma (names ++ Gamma') (if is_among x (map fst names) then e else e') A effect.
Proof.
  intros part typing replaced. destruct (is_among x (map fst names)) eqn:hidden;
    [apply (runs_weaken _ _ _ _ _ typing) | apply replaced];
    intros y B; specialize (part y B); cbn [lookup] in *; rewrite !lookup_app;
    destruct (Nat.eqb_spec y x) as [->|]; rewrite ?hidden; auto;
    destruct (is_among y (map fst names)); auto.
Qed.

(* Substitution of values. *)
Lemma runs_put x V sigma Gamma e A effect : runs sigma Gamma e A effect ->
  forall v Gamma', is_value v = true -> runs sigma [] v V pure ->
  subcontext Gamma ((x, V) :: Gamma') -> runs sigma Gamma' (put x v e) A effect.
Proof.
  intros typing.
  induction typing as [? ? e | ? ? y ? found | | | | | | | | | ? ? ? ? xs | | | |]
    using runs_minimal with
    (P0 := fun sigma Gamma e A effect => forall v Gamma', is_value v = true ->
       runs sigma [] v V pure -> subcontext Gamma ((x, V) :: Gamma') ->
       match e with Name _ => runs | _ => formed end sigma Gamma' (put x v e) A effect)
    (P1 := fun sigma Gamma Ss ops h A B effect C resumed => forall v Gamma', is_value v = true ->
       runs sigma [] v V pure -> subcontext Gamma ((x, V) :: Gamma') ->
       answers sigma Gamma' Ss ops (put_in x v h) A B effect C resumed);
    intros w Gamma' value given part; cbn [put put_in map] in *.
  1: destruct e; eauto using Runs, runs_sub.
  1: { apply part in found. cbn in found. rewrite Nat.eqb_sym.
       destruct (y =? x); [injection found as <- | now apply formed_runs, F_Var].
       now apply (runs_weaken _ _ _ _ _ given). }
  all: assert (shifted : forall count, is_value (shift_types count w) = true)
         by (intros; unfold shift_types; now rewrite value_subst_types).
  all: econstructor; rewrite ?value_put by assumption; eauto.
  - eapply (put_under_names [(_, _); (_, _)]); eauto.
  - intros T. pose proof (runs_shift_types [T]). auto.
  - eapply (put_under_names [(_, _)]); eauto.
  - erewrite <- (names_of_combine xs) at 2 by eassumption. eapply put_under_names; eauto.
  - eapply (put_under_names [(_, _)]); eauto.
  - intros Ts all. rewrite <- (Forall2_same_length all).
    eapply (put_under_names [(_, _); (_, _)]); cbn [app]; eauto using runs_shift_types.
Qed.

Lemma runs_put_first x V v Gamma e A effect : runs Var ((x, V) :: Gamma) e A effect ->
  is_value v = true -> runs Var [] v V pure -> runs Var Gamma (put x v e) A effect.
Proof. intros. eapply runs_put; eauto. now intros ? ?. Qed.

End Replacing.
