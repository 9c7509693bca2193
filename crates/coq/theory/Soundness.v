(* Progress and preservation: if no nest goes wrong, no well-typed program gets stuck. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution RunTime Replacing.
Import ListNotations.

(* The nest around the hole of E, if E itself is in the nest [outer]. *)
Fixpoint nest_of (E : context) (outer : list frame) : list frame :=
  match E with
  | Hole => outer
  | InLet _ E _ => nest_of E outer
  | InHandle _ M E _ => nest_of E (Handler M :: outer)
  | InLift M E => nest_of E (Skipper M :: outer)
  end.

Section Soundness.
Variables (effects : algebra) (programs : language) (s : setting) (Xi : effect_context).
Local Notation pure := (empty effects).
Local Notation comes_up := (comes_up effects programs).
Local Notation allows := (allows effects programs s).
Local Notation weaker := (weaker effects programs).
Local Notation narrower := (narrower effects programs).
Local Notation runs := (runs effects programs s Xi).
Local Notation formed := (formed effects programs s Xi).
Local Notation answers := (answers effects programs s Xi).

(** Nests and evaluation contexts. *)

Lemma catches_reflect L M : reflect (catches effects s L M) (is_caught effects s L M).
Proof.
  apply iff_reflect. unfold is_caught, same_arguments. split.
  - intros (l & Ss & m & Ts & -> & -> & -> & [-> | ->]); [reflexivity|]. cbn [arguments_of].
    destruct list_eq_dec; [apply orb_true_r | easy].
  - destruct L as [| [l| | | |] Ss |]; try easy. destruct M as [| [m| | | |] Ts |]; try easy.
    intros [below arguments]%andb_prop. exists l, Ss, m, Ts. repeat split; trivial.
    destruct (is_erased s), list_eq_dec; auto.
Qed.

Lemma free_in_force L n E : free effects s L n E ->
  forall outer, in_force effects s L (nest_of E outer) = skipn n (in_force effects s L outer).
Proof.
  induction 1 as [| | n how M E h _ IH | n how M E h _ IH | n M E _ IH | n M E _ IH];
    intros outer; cbn [nest_of]; auto;
    rewrite IH; cbn [in_force]; destruct (catches_reflect L M); try easy.
  destruct (in_force effects s L outer); [apply skipn_nil | reflexivity].
Qed.

Lemma allows_weaker nest a b : weaker a b -> allows nest b -> allows nest a.
Proof. induction 1; eauto using Allows_Empty, Allows_Sub. Qed.

(** Inversion of Subtyping, and Canonical Form. *)

Lemma narrower_arrow T U : narrower T U -> forall A effect B, U = arrow A effect B ->
  exists A' effect' B', T = arrow A' effect' B' /\
    narrower A A' /\ weaker effect' effect /\ narrower B' B.
Proof.
  induction 1 as [| | | T U V _ first _ second]; intros X latent Y same; try discriminate.
  - eauto 8 using N_Refl, W_Refl.
  - injection same as <- <- <-. eauto 8.
  - destruct (second _ _ _ same) as (? & ? & ? & middle & ? & ? & ?).
    destruct (first _ _ _ middle) as (? & ? & ? & -> & ? & ? & ?).
    do 3 eexists. repeat split; eauto using N_Trans, W_Trans.
Qed.

Lemma narrower_poly T U : narrower T U -> forall k effect A, U = Poly k effect A ->
  exists effect' A', T = Poly k effect' A' /\
    (forall V, comes_up k V -> weaker (opened V effect') (opened V effect)) /\
    (forall V, comes_up k V -> narrower (opened V A') (opened V A)).
Proof.
  induction 1 as [| | | T U V _ first _ second]; intros k' latent X same; try discriminate.
  - eauto 8 using N_Refl, W_Refl.
  - injection same as <- <- <-. eauto 8.
  - destruct (second _ _ _ same) as (? & ? & middle & ? & ?).
    destruct (first _ _ _ middle) as (? & ? & -> & ? & ?).
    do 2 eexists. repeat split; eauto using N_Trans, W_Trans.
Qed.

Lemma narrower_data T U : narrower T U -> forall d As, U = Apply (Data d) As -> T = U.
Proof.
  induction 1 as [| | | T U V _ first _ second]; intros d As same; try easy.
  destruct (second _ _ same). eauto.
Qed.

Lemma value_formed Gamma v U effect : runs Var Gamma v U effect -> is_value v = true ->
  exists T, formed Var Gamma v T pure /\ narrower T U.
Proof.
  intros [e T latent ? ? form] value. exists T. split; [|assumption].
  inversion form; subst; easy.
Qed.

Lemma value_any_effect Gamma v A effect effect' :
  runs Var Gamma v A effect -> is_value v = true -> runs Var Gamma v A effect'.
Proof.
  intros typing value. destruct (value_formed _ _ _ _ typing value) as (? & ? & ?).
  eauto using Runs, W_Empty.
Qed.

Lemma canonical_arrow v A effect B : runs Var [] v (arrow A effect B) pure -> is_value v = true ->
  exists A' effect' B', formed Var [] v (arrow A' effect' B') pure /\
    narrower A A' /\ weaker effect' effect /\ narrower B' B.
Proof.
  intros typing value. destruct (value_formed _ _ _ _ typing value) as (T & form & smaller).
  destruct (narrower_arrow _ _ smaller _ _ _ eq_refl) as (? & ? & ? & -> & ?). eauto.
Qed.

Lemma canonical_poly v k effect A : runs Var [] v (Poly k effect A) pure -> is_value v = true ->
  exists e, v = TFun k e /\
    forall T, comes_up k T -> runs (extended [T] Var) [] e (opened T A) (opened T effect).
Proof.
  intros typing value. destruct (value_formed _ _ _ _ typing value) as (T & form & smaller).
  destruct (narrower_poly _ _ smaller _ _ _ eq_refl) as (? & ? & -> & ? & ?).
  inversion form; subst; try discriminate. eauto 7 using runs_sub.
Qed.

Definition closed_value (v : expr) (A : typelike) := is_value v = true /\ runs Var [] v A pure.

Lemma canonical_data v d As : runs Var [] v (Apply (Data d) As) pure -> is_value v = true ->
  exists vs, v = Construct d vs /\ Forall2 closed_value vs As.
Proof.
  intros typing value. destruct (value_formed _ _ _ _ typing value) as (T & form & smaller).
  rewrite (narrower_data _ _ smaller _ _ eq_refl) in form. clear typing smaller.
  revert v value form. induction As as [|A As IH]; intros v value form;
    inversion form; subst; try discriminate; [eauto|].
  apply andb_prop in value as [_ rest]. edestruct IH as (? & same & ?); [|eassumption|]; [easy|].
  injection same as ->. eexists. now repeat constructor.
Qed.

(* Inversion of Handler Typing. *)
Lemma answers_return Ss ops h A B effect C resumed x e :
  answers Var [] Ss ops h A B effect C resumed -> return_clause h = (x, e) ->
  runs Var [(x, A)] e B effect.
Proof.
  revert ops. induction h; intros ops typing found; inversion typing; subst; [|eauto].
  now injection found as <- <-.
Qed.

Lemma answers_clause Ss A B effect C resumed signature : forall op ops h,
  answers Var [] Ss ops h A B effect C resumed -> nth_error ops op = Some signature ->
  exists p k e, clause op h = Some (p, k, e) /\
    forall Ts, all_come_up effects programs Ts (binders signature) ->
      runs (extended Ts Var) [(k, arrow (subst (putting (Ts ++ Ss)) (reply signature)) resumed C);
                              (p, subst (putting (Ts ++ Ss)) (payload signature))] e B effect.
Proof.
  intros op.
  induction op; intros ops h typing found; inversion typing; subst; try discriminate; cbn in *.
  - injection found as ->. eauto.
  - eauto.
Qed.

(* Independence of Evaluation Contexts, and what the nest around the hole allows. *)
Lemma runs_plug e : forall E A effect, runs Var [] (plug E e) A effect ->
  exists B inner, formed Var [] e B inner /\
    (forall Gamma e', runs Var Gamma e' B inner -> runs Var Gamma (plug E e') A effect) /\
    (forall nest, allows nest effect -> allows (nest_of E nest) inner).
Proof.
  intros E.
  induction E as [| x E IH e2 | how M E IH h | M E IH]; cbn [plug nest_of]; intros A effect typing;
    inversion typing as [? T latent ? ? form smaller less]; subst;
    pose proof (fun nest => allows_weaker nest _ _ less) as allowed;
    [exists T, latent; eauto using runs_sub | ..];
    inversion form; subst; edestruct IH as (X & within & hole & replace & inside); try eassumption;
    exists X, within; (split; [exact hole | split]);
    try (intros Gamma e' other; refine (Runs _ _ _ _ _ _ _ _ _ _ _ _ smaller less); econstructor;
         eauto using answers_weaken).
  - eauto using runs_weaken, subcontext_cons, subcontext_nil.
  - auto.
  - rewrite subst_id in *. subst. eauto using Allows_Handling.
  - rewrite subst_id in *. eauto using Allows_Lift.
Qed.

(* What is known of a call in a well-typed program. *)
Lemma runs_call E op L Ts v A effect : runs Var [] (plug E (App (Op op L Ts) v)) A effect ->
  exists l Ss declaration signature, L = named l Ss /\ comes_up Lab L /\
    Xi l = Some declaration /\ nth_error (operations declaration) op = Some signature /\
    all_come_up effects programs Ts (binders signature) /\
    runs Var [] v (subst (putting (Ts ++ Ss)) (payload signature)) pure /\
    runs Var [] (continuation E)
      (arrow (subst (putting (Ts ++ Ss)) (reply signature)) effect A) pure /\
    forall nest, allows nest effect -> allows (nest_of E nest) (single effects L).
Proof.
  intros (B & inner & call & replace & inside)%runs_plug. inversion call; subst.
  edestruct (canonical_arrow (Op op L Ts)) as (? & ? & ? & form & ? & ? & ?); [eassumption..|].
  inversion form as [| | | ? ? ? l Ss Us declaration signature label arguments | | | | | | | |].
  rewrite subst_id in label. rewrite (map_ext _ _ subst_id), map_id in arguments. subst.
  exists l, Ss, declaration, signature. repeat split; eauto using runs_sub, W_Refl, allows_weaker.
  apply formed_runs, F_Abs, replace. eapply Runs; [now apply F_Var | assumption | apply W_Empty].
Qed.

Hypothesis Xi_proper : proper effects programs Xi.

(** Progress. *)

Inductive progresses : expr -> Prop :=
| Is_Value v : is_value v = true -> progresses v
| Is_Redex E e e' : reduces effects s e e' -> progresses (plug E e)
| Is_Call E op L Ts v n : is_value v = true -> free effects s L n E ->
    progresses (plug E (App (Op op L Ts) v)).

Lemma handled_call_progresses how M E op L Ts v h B outer :
  formed Var [] (Handle how M (plug E (App (Op op L Ts) v)) h) B outer -> is_value v = true ->
  catches effects s L M -> free effects s L 0 E ->
  progresses (Handle how M (plug E (App (Op op L Ts) v)) h).
Proof.
  intros form value caught unhandled.
  inversion form
    as [| | | | | | | | | | ? ? m Us parent ? ? ? ? ? ? label _ declares body _ clauses |].
  apply runs_call in body as (l & Ss & child & signature & same & _ & declared & found & _).
  rewrite subst_id in label. subst. pose proof caught as (? & ? & ? & ? & [=] & [=] & below & _).
  subst. rewrite (proj2 Xi_proper _ _ _ _ below declared declares) in found.
  destruct (answers_clause _ _ _ _ _ _ _ _ _ _ clauses found) as (p & k & e & chosen & _).
  destruct how; [destruct (is_erased s) eqn:erased|]; eapply (Is_Redex Hole);
    [eapply R_Handle2' | eapply R_Handle2 | eapply R_SHandle]; eassumption.
Qed.

Lemma progress e : forall A effect, runs Var [] e A effect -> progresses e.
Proof.
  induction e as [| | | | d vs | v1 _ v2 _ | v _ T | x e1 IH e2 _ | v _ d xs e _
                 | how M e IH h | M e IH];
    intros A effect typing; try (now apply Is_Value);
    inversion typing as [? U latent ? ? form]; subst.
  - apply Is_Value. clear typing. cbn. clear - form. revert U latent form.
    induction vs as [|v vs IH]; intros U latent form; inversion form; subst; cbn;
      eauto using andb_true_intro.
  - inversion form; subst.
    edestruct (canonical_arrow v1) as (? & ? & ? & function & _); [eassumption..|].
    inversion function; subst; try discriminate.
    + eapply (Is_Redex Hole). now apply R_App.
    + eapply (Is_Call Hole); [assumption | constructor].
  - inversion form; subst. edestruct (canonical_poly v) as (? & -> & _); [eassumption..|].
    eapply (Is_Redex Hole), R_TApp.
  - inversion form; subst. edestruct IH as [| E | E]; [eassumption | ..].
    + eapply (Is_Redex Hole). now apply R_Let.
    + eapply (Is_Redex (InLet x E e2)); eassumption.
    + eapply (Is_Call (InLet x E e2)); eauto using Free_Let.
  - inversion form; subst. edestruct (canonical_data v) as (vs & ? & fields); [eassumption..|].
    subst. eapply (Is_Redex Hole), R_Match;
      [assumption | now rewrite (Forall2_same_length fields)].
  - assert (inside : progresses e) by (inversion form; eauto).
    destruct inside as [| E | E op L Ts v n].
    + destruct (return_clause h) eqn:returns. eapply (Is_Redex Hole), R_Handle1; eassumption.
    + eapply (Is_Redex (InHandle how M E h)); eassumption.
    + destruct (catches_reflect L M); [destruct n; [now eapply handled_call_progresses; eauto|]|];
        eapply (Is_Call (InHandle how M E h)); eauto using Free_Handle, Free_Other_Handle.
  - assert (inside : progresses e) by (inversion form; eauto).
    destruct inside as [| E | E op L Ts v n].
    + eapply (Is_Redex Hole). now apply R_Lift.
    + eapply (Is_Redex (InLift M E)); eassumption.
    + destruct (catches_reflect L M); eapply (Is_Call (InLift M E));
        eauto using Free_Lift, Free_Other_Lift.
Qed.

(** Preservation. *)

Hypothesis nests_serve : no_nest_goes_wrong effects programs s.

Lemma runs_put_all xs : forall vs As e B effect, Forall2 closed_value vs As ->
  runs Var (combine xs As ++ []) e B effect -> runs Var [] (put_all (combine xs vs) e) B effect.
Proof.
  induction xs as [|x xs IH]; intros vs As e B effect [|v A ? ? [value typing] rest]; cbn; trivial.
  intros body. apply (IH _ _ _ _ _ rest). eauto using runs_put_first.
Qed.

(* The one step that needs the nest: the call has the arguments that the handler expects. *)
Lemma handled_call_runs nest how M E op L Ts v h p k e B outer :
  formed Var [] (Handle how M (plug E (App (Op op L Ts) v)) h) B outer -> allows nest outer ->
  is_value v = true -> catches effects s L M -> free effects s L 0 E ->
  clause op h = Some (p, k, e) ->
  runs Var [] (put_all [(k, continuation (match how with Deep => InHandle Deep M E h | _ => E end));
                        (p, v)] (subst_types (putting Ts) e)) B outer.
Proof.
  intros form allowed value caught unhandled chosen.
  pose proof (runs_call (InHandle how M E h) _ _ _ _ _ _ (formed_runs _ _ _ _ _ _ _ _ _ form))
    as (l & Ss & child & signature & -> & comes & declared & found & all & given & deep & inside).
  pose proof (nests_serve _ _ comes (inside _ allowed)) as served. unfold serves in served.
  cbn [nest_of] in served. rewrite (free_in_force _ _ _ unhandled) in served.
  cbn [skipn in_force] in served. destruct (catches_reflect (named l Ss) M); [|easy].
  destruct caught as (? & ? & m & Us & [= <- <-] & -> & below & _).
  unfold same_arguments in served. cbn [arguments_of] in served.
  destruct list_eq_dec as [<-|]; [|easy].
  inversion form
    as [| | | | | | | | | | ? ? ? ? parent ? ? ? ? ? ? label _ declares body _ clauses |].
  rewrite subst_id in label. injection label as <- <-. subst.
  rewrite <- (proj2 Xi_proper _ _ _ _ below declared declares) in clauses.
  destruct (answers_clause _ _ _ _ _ _ _ _ _ _ clauses found) as (? & ? & ? & same & answer).
  rewrite chosen in same. injection same as <- <- <-.
  eapply (runs_put_all [k; p] [_; _] [_; _]); [|apply runs_instance, answer, all].
  repeat constructor; trivial. destruct how; [exact deep|].
  apply runs_call in body as (? & ? & ? & ? & [= <- <-] & _ & again & found' & _ & _ & shallow & _).
  rewrite declared in again. injection again as <-. rewrite found in found'.
  now injection found' as <-.
Qed.

Lemma preservation_in_reduction nest e e' A effect : reduces effects s e e' ->
  formed Var [] e A effect -> allows nest effect -> runs Var [] e' A effect.
Proof.
  intros reduction form allowed.
  destruct reduction as [f x e v | k e T | | d vs xs e | | | | |];
    try (now eapply (handled_call_runs _ Deep); eauto);
    try (now eapply (handled_call_runs _ Shallow); eauto); inversion form; subst.
  - edestruct (canonical_arrow (Fun f x e)) as (? & ? & ? & function & ? & ? & ?); [eassumption..|].
    pose proof (formed_runs _ _ _ _ _ _ _ _ _ function). inversion function; subst.
    eapply (runs_put_all [x; f] [_; _] [_; _]); [|cbn; eauto using runs_sub].
    repeat constructor; eauto using runs_sub, W_Refl.
  - edestruct (canonical_poly (TFun k e)) as (? & [=] & instances); [eassumption..|].
    subst. rewrite subst_id in *. now apply runs_instance, instances.
  - eauto using runs_put_first, value_any_effect.
  - edestruct (canonical_data (Construct d vs)) as (? & same & fields); [eassumption..|].
    injection same as <-. eauto using runs_put_all.
  - eauto using value_any_effect.
  - eauto using runs_put_first, value_any_effect, answers_return.
Qed.

Lemma steps_preserve e e' A : steps effects s e e' -> runs Var [] e A pure -> runs Var [] e' A pure.
Proof.
  induction 1 as [| ? ? ? [E e e' reduction] _ IH]; [trivial|].
  intros (B & inner & hole & replace & inside)%runs_plug.
  apply IH, replace, (preservation_in_reduction (nest_of E []) _ _ _ _ reduction hole).
  apply inside, Allows_Empty.
Qed.

(* Effect Safety. *)
Lemma runs_not_stuck e A :
  runs Var [] e A pure -> is_value e = true \/ exists e', step effects s e e'.
Proof.
  intros typing. destruct (progress _ _ _ typing) as [| | E op L Ts v n _ unhandled];
    eauto using E_Eval.
  apply runs_call in typing as (? & ? & ? & ? & _ & comes & _ & _ & _ & _ & _ & inside).
  generalize (nests_serve _ _ comes (inside [] (Allows_Empty _ _ _ _))). unfold serves.
  now rewrite (free_in_force _ _ _ unhandled), skipn_nil.
Qed.

End Soundness.

(* Type and Effect Safety. *)
Proposition nests_suffice effects programs s : commutes_with_substitution effects ->
  no_nest_goes_wrong effects programs s -> safe effects programs s.
Proof.
  intros commutes nests_serve Xi e A e' Xi_proper typing reaches.
  apply (runs_not_stuck _ _ _ Xi Xi_proper nests_serve _ A).
  apply (steps_preserve _ _ _ _ Xi_proper nests_serve _ _ _ reaches).
  rewrite <- (subst_id A), <- (subst_id (empty effects)).
  apply (typed_runs _ _ _ _ commutes Xi_proper _ _ _ _ _ typing). now split; [|intros []].
Qed.
