(* The typing of a running program, and that every well-typed program has it. It does not check a
   polymorphic body once with a variable, but for each typelike that comes up. So it needs no law
   of the algebra, where the paper's Substitution of Typelikes needs the substitution law. *)
From Coq Require Import List Bool Arith Lia.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution.
Import ListNotations.

(** Substitutions that give values to further binders. [putting Ts] is [extended Ts Var]. *)

Definition extended (Ts : list typelike) (sigma : substitution) : substitution :=
  fun k index => nth index Ts (sigma k (index - length Ts)).

Definition composes (sigma tau rho : substitution) : Prop :=
  forall k index, subst sigma (tau k index) = rho k index.

Lemma composes_subst sigma tau rho T :
  composes sigma tau rho -> subst sigma (subst tau T) = subst rho T.
Proof. intros composed. rewrite subst_subst. now apply subst_ext. Qed.

Lemma composes_shift Ts sigma :
  composes (extended Ts sigma) (fun k index => Var k (length Ts + index)) sigma.
Proof. intros k index. cbn. unfold extended. rewrite nth_overflow by lia. f_equal. lia. Qed.

Lemma extended_shift Ts sigma T : subst (extended Ts sigma) (shift (length Ts) T) = subst sigma T.
Proof. unfold shift. rewrite rename_as_subst. apply composes_subst, composes_shift. Qed.

Lemma composes_under Ts sigma tau rho : composes sigma tau rho ->
  composes (extended Ts sigma) (under (length Ts) tau) (extended Ts rho).
Proof.
  intros composed k index. unfold under. destruct (Nat.ltb_spec index (length Ts)).
  - now apply nth_indep.
  - rewrite extended_shift, composed. symmetry. now apply nth_overflow.
Qed.

Lemma composes_putting Ts sigma :
  composes sigma (putting Ts) (extended (map (subst sigma) Ts) sigma).
Proof.
  intros k index. unfold putting, extended. now rewrite <- (map_nth (subst sigma)), map_length.
Qed.

(* body[T/0] *)
Definition opened (T body : typelike) : typelike := subst (putting [T]) body.

Lemma opened_under T sigma body :
  opened T (subst (under 1 sigma) body) = subst (extended [T] sigma) body.
Proof. apply composes_subst, (composes_under [T] Var). intros k index. apply subst_id. Qed.

Lemma extended_bound sigma Ks Ts :
  length Ks = length Ts -> map (subst (extended Ts sigma)) (bound Ks) = Ts.
Proof.
  revert Ts. induction Ks as [|k Ks IH]; intros [|T Ts] same; try easy.
  injection same as same. cbn. f_equal. etransitivity; [|exact (IH Ts same)].
  unfold bound. rewrite <- seq_shift. generalize (seq 0 (length Ks)). clear.
  induction Ks as [|k Ks IH]; intros [|i rest]; cbn; auto. now rewrite IH.
Qed.

Lemma Forall2_same_length {X Y} {P : X -> Y -> Prop} {xs ys} :
  Forall2 P xs ys -> length xs = length ys.
Proof. induction 1; cbn; congruence. Qed.

Lemma subst_signature effects programs Ks T k Ts sigma :
  kinded effects programs Ks T k -> length Ts = length Ks ->
  subst sigma (subst (putting Ts) T) = subst (putting (map (subst sigma) Ts)) T.
Proof.
  intros well_kinded same. rewrite (composes_subst _ _ _ _ (composes_putting Ts sigma)).
  apply (subst_kinded_ext _ _ _ _ _ _ _ well_kinded). intros index k' found.
  apply nth_indep. rewrite map_length, same. apply nth_error_Some. congruence.
Qed.

Definition subst_context (sigma : substitution) (Gamma : typing_context) : typing_context :=
  map (fun entry => (fst entry, subst sigma (snd entry))) Gamma.

Lemma subst_context_shift Ts sigma Gamma :
  subst_context (extended Ts sigma) (shift_context (length Ts) Gamma) = subst_context sigma Gamma.
Proof.
  unfold subst_context, shift_context. rewrite map_map. apply map_ext. intros entry.
  cbn [fst snd]. now rewrite extended_shift.
Qed.

Lemma subst_context_combine sigma xs As Gamma : subst_context sigma (combine xs As ++ Gamma) =
  combine xs (map (subst sigma) As) ++ subst_context sigma Gamma.
Proof. revert As. induction xs as [|x xs IH]; intros [|A As]; cbn; trivial. now rewrite <- IH. Qed.

Lemma lookup_subst sigma x Gamma A :
  lookup x Gamma = Some A -> lookup x (subst_context sigma Gamma) = Some (subst sigma A).
Proof.
  induction Gamma as [|[y B] Gamma IH]; cbn; [easy|]. destruct (x =? y); [congruence | exact IH].
Qed.

Section RunTime.
Variables (effects : algebra) (programs : language) (s : setting) (Xi : effect_context).
Local Notation pure := (empty effects).
Local Notation comes_up := (comes_up effects programs).
Local Notation closes := (closes effects programs).
Local Notation fact := (fact effects programs).

Definition all_come_up := Forall2 (fun T k => comes_up k T).

(** Subeffects and subtypes. *)

Inductive weaker : typelike -> typelike -> Prop :=
| W_Refl a : weaker a a
| W_Empty a : weaker pure a
| W_Fact a rest b : fact a rest b -> weaker a b
| W_Trans a b c : weaker a b -> weaker b c -> weaker a c.

Inductive narrower : typelike -> typelike -> Prop :=
| N_Refl A : narrower A A
| N_Fun A1 e1 B1 A2 e2 B2 : narrower A2 A1 -> weaker e1 e2 -> narrower B1 B2 ->
    narrower (arrow A1 e1 B1) (arrow A2 e2 B2)
| N_Poly k e1 A1 e2 A2 : (forall T, comes_up k T -> weaker (opened T e1) (opened T e2)) ->
    (forall T, comes_up k T -> narrower (opened T A1) (opened T A2)) ->
    narrower (Poly k e1 A1) (Poly k e2 A2)
| N_Trans A B C : narrower A B -> narrower B C -> narrower A C.

(** Typing. [runs sigma Gamma e A effect] says that e has the type A | effect, if its variables
    stand for what sigma gives. It is one rule of [formed], and then subsumption. *)

Definition by_depth (how : depth) (deep shallow : typelike) : typelike :=
  match how with Deep => deep | Shallow => shallow end.

Inductive runs (sigma : substitution) (Gamma : typing_context) :
    expr -> typelike -> typelike -> Prop :=
| Runs e A effect A' effect' : formed sigma Gamma e A effect ->
    narrower A A' -> weaker effect effect' -> runs sigma Gamma e A' effect'

with formed (sigma : substitution) (Gamma : typing_context) :
    expr -> typelike -> typelike -> Prop :=
| F_Var x A : lookup x Gamma = Some A -> formed sigma Gamma (Name x) A pure
| F_Abs f x e A effect B : runs sigma ((x, A) :: (f, arrow A effect B) :: Gamma) e B effect ->
    formed sigma Gamma (Fun f x e) (arrow A effect B) pure
| F_TAbs k e A effect :
    (forall T, comes_up k T -> runs (extended [T] sigma) Gamma e (opened T A) (opened T effect)) ->
    formed sigma Gamma (TFun k e) (Poly k effect A) pure
| F_Op op L Ts l Ss Us declaration signature :
    subst sigma L = named l Ss -> map (subst sigma) Ts = Us -> comes_up Lab (named l Ss) ->
    Xi l = Some declaration -> nth_error (operations declaration) op = Some signature ->
    all_come_up Us (binders signature) ->
    formed sigma Gamma (Op op L Ts)
      (arrow (subst (putting (Us ++ Ss)) (payload signature)) (single effects (named l Ss))
             (subst (putting (Us ++ Ss)) (reply signature))) pure
| F_No_Field d : formed sigma Gamma (Construct d []) (Apply (Data d) []) pure
| F_Field d v vs A As : is_value v = true -> runs sigma Gamma v A pure ->
    formed sigma Gamma (Construct d vs) (Apply (Data d) As) pure ->
    formed sigma Gamma (Construct d (v :: vs)) (Apply (Data d) (A :: As)) pure
| F_App v1 v2 A effect B : is_value v1 = true -> is_value v2 = true ->
    runs sigma Gamma v1 (arrow A effect B) pure -> runs sigma Gamma v2 A pure ->
    formed sigma Gamma (App v1 v2) B effect
| F_TApp v k A effect T U : is_value v = true -> runs sigma Gamma v (Poly k effect A) pure ->
    subst sigma T = U -> comes_up k U ->
    formed sigma Gamma (TApp v T) (opened U A) (opened U effect)
| F_Let x e1 e2 A B effect :
    runs sigma Gamma e1 A effect -> runs sigma ((x, A) :: Gamma) e2 B effect ->
    formed sigma Gamma (Let x e1 e2) B effect
| F_Match v d xs As e B effect : is_value v = true ->
    runs sigma Gamma v (Apply (Data d) As) pure -> length xs = length As ->
    runs sigma (combine xs As ++ Gamma) e B effect ->
    formed sigma Gamma (Match v d xs e) B effect
| F_Handling how L l Ss declaration e h A inner B outer :
    subst sigma L = named l Ss -> comes_up Lab (named l Ss) -> Xi l = Some declaration ->
    runs sigma Gamma e A inner -> fact (single effects (named l Ss)) outer inner ->
    answers sigma Gamma Ss (operations declaration) h A B outer
      (by_depth how B A) (by_depth how outer inner) ->
    formed sigma Gamma (Handle how L e h) B outer
| F_Lift L M e A inner outer : has_lifts s = true -> subst sigma L = M -> comes_up Lab M ->
    runs sigma Gamma e A inner -> fact (single effects M) inner outer ->
    formed sigma Gamma (Lifted L e) A outer

with answers (sigma : substitution) (Gamma : typing_context) : list typelike -> list operation ->
    handler -> typelike -> typelike -> typelike -> typelike -> typelike -> Prop :=
| F_Return Ss x e A B effect C resumed : runs sigma ((x, A) :: Gamma) e B effect ->
    answers sigma Gamma Ss [] (Return x e) A B effect C resumed
| F_Clause Ss signature ops p k e others A B effect C resumed :
    answers sigma Gamma Ss ops others A B effect C resumed ->
    (forall Ts, all_come_up Ts (binders signature) ->
       runs (extended Ts sigma)
         ((k, arrow (subst (putting (Ts ++ Ss)) (reply signature)) resumed C) ::
          (p, subst (putting (Ts ++ Ss)) (payload signature)) :: Gamma) e B effect) ->
    answers sigma Gamma Ss (signature :: ops) (Clause (binders signature) p k e others)
      A B effect C resumed.

Scheme runs_minimal := Minimality for runs Sort Prop
with formed_minimal := Minimality for formed Sort Prop
with answers_minimal := Minimality for answers Sort Prop.

Lemma formed_runs sigma Gamma e A effect :
  formed sigma Gamma e A effect -> runs sigma Gamma e A effect.
Proof. eauto using Runs, N_Refl, W_Refl. Qed.

Lemma runs_sub sigma Gamma e A effect A' effect' : runs sigma Gamma e A effect ->
  narrower A A' -> weaker effect effect' -> runs sigma Gamma e A' effect'.
Proof. intros []. eauto using Runs, N_Trans, W_Trans. Qed.

(** Every instance of a well-typed program runs. *)

Hypothesis commutes : commutes_with_substitution effects.
Hypothesis Xi_proper : proper effects programs Xi.

Lemma closes_comes_up Delta sigma T k :
  closes Delta sigma -> kinded effects programs Delta T k -> comes_up k (subst sigma T).
Proof. intros [] ?. eapply Comes_Up; eassumption. Qed.

Lemma closes_all_come_up Delta sigma Ts Ks : closes Delta sigma ->
  Forall2 (kinded effects programs Delta) Ts Ks -> all_come_up (map (subst sigma) Ts) Ks.
Proof. intros closed all. induction all; constructor; eauto using closes_comes_up. Qed.

Lemma closes_extended Delta sigma Ts Ks : closes Delta sigma -> all_come_up Ts Ks ->
  incl Ks (polymorphic programs) -> closes (Ks ++ Delta) (extended Ts sigma).
Proof.
  intros [abstracted closed] all more. split; [now apply incl_app|]. clear more.
  induction all as [|T k Ts Ks first _ IH]; intros index k' found.
  - unfold extended. destruct index; cbn; auto.
  - destruct index; [now injection found as <- | now apply IH].
Qed.

Lemma closes_one_more Delta sigma T k : closes Delta sigma -> comes_up k T ->
  In k (polymorphic programs) -> closes (k :: Delta) (extended [T] sigma).
Proof.
  intros. apply (closes_extended _ _ [T] [k]);
    [easy | now repeat constructor | now intros ? [<-|[]]].
Qed.

Lemma joins_single_fact Delta sigma L a b : closes Delta sigma ->
  joins effects programs Delta (single effects L) a b ->
  fact (single effects (subst sigma L)) (subst sigma a) (subst sigma b).
Proof. rewrite <- (proj2 (commutes sigma)). apply Fact. Qed.

Lemma subeffect_weaker Delta sigma a b : closes Delta sigma ->
  subeffect effects programs Delta a b -> weaker (subst sigma a) (subst sigma b).
Proof.
  intros closed [-> | [-> | [rest joined]]]; rewrite ?(proj1 (commutes sigma));
    eauto using weaker, Fact.
Qed.

Lemma subtype_narrower : forall Delta A B, subtype effects programs Delta A B ->
  forall sigma, closes Delta sigma -> narrower (subst sigma A) (subst sigma B).
Proof.
  fix IH 4. intros Delta A B [| ? ? ? ? ? ? ? ? result | ? k ? ? ? ? ? result] sigma closed; cbn.
  - constructor.
  - destruct result. apply N_Fun; eauto using subeffect_weaker.
  - pose proof (fun T => closes_one_more _ _ T k closed) as inside. destruct result.
    apply N_Poly; intros T comes; rewrite !opened_under; eauto using subeffect_weaker.
Qed.

(* The signatures of these operations have no variables but their binders and [count] more. *)
Definition scoped_operations (count : nat) (ops : list operation) : Prop :=
  forall signature, In signature ops -> incl (binders signature) (polymorphic programs) /\
    forall sigma Ts, length Ts = length (binders signature) + count ->
    forall T, T = payload signature \/ T = reply signature ->
      subst sigma (subst (putting Ts) T) = subst (putting (map (subst sigma) Ts)) T.

Lemma declared_instance Delta sigma l Ss ops :
  closes Delta sigma -> declared effects programs Xi Delta l Ss ops ->
  comes_up Lab (named l (map (subst sigma) Ss)) /\ scoped_operations (length Ss) ops /\
  exists declaration, Xi l = Some declaration /\ ops = operations declaration.
Proof.
  intros closed (Ks & found & arguments & known). split; [|split; [|now eexists; split; eauto]].
  - apply (closes_comes_up Delta sigma (named l Ss)); eauto using K_Cons_Label.
  - intros signature listed. destruct (proj1 Xi_proper _ _ _ _ found listed) as (? & ? & ?).
    split; [assumption|]. rewrite (Forall2_same_length arguments), <- app_length.
    intros tau Ts same T [-> | ->]; eauto using subst_signature.
Qed.

Lemma typed_runs : forall Delta Gamma e A effect,
  typed effects programs s Xi Delta Gamma e A effect -> forall sigma, closes Delta sigma ->
  runs sigma (subst_context sigma Gamma) e (subst sigma A) (subst sigma effect)
with handles_answers : forall Delta Gamma Ss ops h A B effect C resumed,
  handles effects programs s Xi Delta Gamma Ss ops h A B effect C resumed ->
  forall sigma, closes Delta sigma -> scoped_operations (length Ss) ops ->
  answers sigma (subst_context sigma Gamma) (map (subst sigma) Ss) ops h (subst sigma A)
    (subst sigma B) (subst sigma effect) (subst sigma C) (subst sigma resumed).
Proof.
  - intros Delta Gamma e A effect typing sigma. pose proof (proj1 (commutes sigma)) as stays.
    destruct typing as
      [ | ? ? ? ? ? ? ? ? body | ? ? ? ? ? ? ? ? ? function argument
      | ? ? ? ? ? ? abstracted body | ? ? ? ? ? ? T ? function | ? ? ? ? ? ? ? ? first second
      | ? ? ? ? ? ? ? inside smaller | ? ? ? l Ss ? signature Ts known found arguments
      | ? ? l Ss ? ? ? ? ? ? ? known inside clauses joined
      | ? ? l Ss ? ? ? ? ? ? ? known inside clauses joined
      | ? ? ? ? ? ? ? ? inside | ? ? ? ? ? values fields | ? ? ? ? ? ? ? ? ? ? matched ? body ];
      intros closed; rewrite ?stays;
      try destruct (declared_instance _ _ _ _ _ closed known)
        as (comes & scoped & declaration & declares & same_ops).
    + apply formed_runs, F_Var. now apply lookup_subst.
    + apply formed_runs, F_Abs, (typed_runs _ _ _ _ _ body _ closed).
    + eapply formed_runs, F_App; trivial; rewrite <- stays.
      * apply (typed_runs _ _ _ _ _ function _ closed).
      * apply (typed_runs _ _ _ _ _ argument _ closed).
    + apply formed_runs, F_TAbs. intros T comes. fold subst.
      rewrite !opened_under, <- (subst_context_shift [T]).
      apply (typed_runs _ _ _ _ _ body). now apply closes_one_more.
    + rewrite !(composes_subst _ _ _ _ (composes_putting [T] sigma)). cbn [map].
      rewrite <- !opened_under. eapply formed_runs, F_TApp; eauto using closes_comes_up.
      rewrite <- stays. apply (typed_runs _ _ _ _ _ function _ closed).
    + eapply formed_runs, F_Let.
      * apply (typed_runs _ _ _ _ _ first _ closed).
      * apply (typed_runs _ _ _ _ _ second _ closed).
    + apply (runs_sub _ _ _ _ _ _ _ (typed_runs _ _ _ _ _ inside _ closed));
        destruct smaller; eauto using subtype_narrower, subeffect_weaker.
    + destruct (scoped _ (nth_error_In _ _ found)) as [_ instance]. cbn [subst map].
      rewrite !instance, (proj2 (commutes sigma)), map_app;
        auto; try now rewrite app_length, (Forall2_same_length arguments).
      rewrite same_ops in found. eapply formed_runs, F_Op; eauto using closes_all_come_up.
    + eapply formed_runs, F_Handling; [reflexivity | exact comes | exact declares | ..].
      * apply (typed_runs _ _ _ _ _ inside _ closed).
      * apply (joins_single_fact _ _ _ _ _ closed joined).
      * rewrite <- same_ops. apply (handles_answers _ _ _ _ _ _ _ _ _ _ clauses _ closed scoped).
    + eapply formed_runs, F_Handling; [reflexivity | exact comes | exact declares | ..].
      * apply (typed_runs _ _ _ _ _ inside _ closed).
      * apply (joins_single_fact _ _ _ _ _ closed joined).
      * rewrite <- same_ops. apply (handles_answers _ _ _ _ _ _ _ _ _ _ clauses _ closed scoped).
    + pose proof (typed_runs _ _ _ _ _ inside _ closed).
      eapply formed_runs, F_Lift; eauto using closes_comes_up, joins_single_fact.
    + apply formed_runs. cbn [subst]. induction fields as [|v B vs Bs field _ IH]; [constructor|].
      apply andb_prop in values as [? ?]. apply F_Field; auto.
      rewrite <- stays. apply (typed_runs _ _ _ _ _ field _ closed).
    + eapply formed_runs, F_Match; trivial.
      * rewrite <- stays. apply (typed_runs _ _ _ _ _ matched _ closed).
      * now rewrite map_length.
      * rewrite <- subst_context_combine. apply (typed_runs _ _ _ _ _ body _ closed).
  - intros Delta Gamma Ss ops h A B effect C resumed typing sigma.
    destruct typing as [? ? ? ? ? ? ? ? ? ? body
                       | ? ? Ss signature ? ? ? ? ? ? ? ? ? ? Ks outer instance earlier body];
      intros closed scoped.
    + apply F_Return, (typed_runs _ _ _ _ _ body _ closed).
    + apply F_Clause.
      { apply (handles_answers _ _ _ _ _ _ _ _ _ _ earlier _ closed).
        intros other listed. apply scoped. now right. }
      intros Ts all. destruct (scoped signature (or_introl eq_refl)) as [abstracted scope].
      generalize (typed_runs _ _ _ _ _ body _ (closes_extended _ _ _ _ closed all abstracted)).
      pose proof (Forall2_same_length all) as same. fold Ks in same, scope.
      assert (counted : length (bound Ks ++ map outer Ss) = length Ks + length Ss).
      { unfold bound. now rewrite app_length, !map_length, combine_length, seq_length, Nat.min_id. }
      unfold instance. cbn [subst_context map fst snd subst]. rewrite !(scope _ _ counted) by auto.
      unfold outer. rewrite map_app, extended_bound, map_map, <- same, !extended_shift by easy.
      rewrite (map_ext _ _ (extended_shift Ts sigma)), <- (subst_context_shift Ts sigma). trivial.
Qed.

End RunTime.
