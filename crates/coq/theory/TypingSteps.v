(* How to type a particular program: one tactic for each expression, from the outside in and from
   left to right. The effect is always known, and the type may be still open. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Settings Typelikes Calculus Nests Substitution KindCheck Facts.
Import ListNotations.

Section TypingSteps.
Variables (effects : algebra) (programs : language) (s : setting) (Xi : effect_context).
Variables (Delta : list kind) (Gamma : typing_context).
Local Notation has := (typed effects programs s Xi Delta Gamma).
Local Notation joins := (joins effects programs Delta).
Local Notation pure := (empty effects).

Lemma typed_from_pure e A effect : has e A pure -> has e A effect.
Proof. intros typing. apply (T_Sub _ _ _ _ _ _ _ _ _ _ _ typing). repeat constructor; fail. Qed.

Lemma typed_from_part e A part rest whole : joins part rest whole -> has e A part -> has e A whole.
Proof.
  intros joined typing. apply (T_Sub _ _ _ _ _ _ _ _ _ _ _ typing).
  constructor; [constructor | unfold subeffect; eauto].
Qed.

Lemma typed_from_latent e A part whole B effect : subeffect effects programs Delta part whole ->
  has e (arrow A part B) effect -> has e (arrow A whole B) effect.
Proof.
  intros within typing. apply (T_Sub _ _ _ _ _ _ _ _ _ _ _ typing).
  constructor; [| now left]. apply ST_Fun; repeat (assumption || constructor).
Qed.

Lemma typed_instance v k effect A T A' effect' : is_value v = true ->
  has v (Poly k effect A) pure -> test_kinds effects programs Delta [T] [k] = true ->
  subst (putting [T]) A = A' -> subst (putting [T]) effect = effect' -> has (TApp v T) A' effect'.
Proof. intros value typing kind%test_kind_sound <- <-. now apply T_TApp with k. Qed.

Lemma declared_by_test l Ss Ks ops : Xi l = Some {| parameters := Ks; operations := ops |} ->
  test_kinds effects programs Delta Ss Ks && test_label programs l Ss = true ->
  declared effects programs Xi Delta l Ss ops.
Proof. intros found [kinds%test_kinds_sound label%test_label_sound]%andb_prop. now exists Ks. Qed.

Lemma typed_operation op l Ss ops P R A : declared effects programs Xi Delta l Ss ops ->
  nth_error ops op = Some {| binders := []; payload := P; reply := R |} ->
  arrow (subst (putting Ss) P) (single effects (named l Ss)) (subst (putting Ss) R) = A ->
  has (Op op (named l Ss) []) A pure.
Proof.
  intros known found <-. exact (T_Op _ _ _ _ _ _ _ _ _ _ _ [] known found (Forall2_nil _)).
Qed.

Lemma shift_by_none T : shift 0 T = T.
Proof. unfold shift. rewrite rename_as_subst. apply subst_id. Qed.

Lemma handles_one_operation Ss P R x returned p k e A B effect :
  typed effects programs s Xi Delta ((x, A) :: Gamma) returned B effect ->
  typed effects programs s Xi Delta
    ((k, arrow (subst (putting Ss) R) effect B) :: (p, subst (putting Ss) P) :: Gamma) e B effect ->
  handles effects programs s Xi Delta Gamma Ss [{| binders := []; payload := P; reply := R |}]
    (Clause [] p k e (Return x returned)) A B effect B effect.
Proof.
  intros on_return on_call. apply H_Op; [now apply H_Return |].
  cbn [binders payload reply length bound combine seq map app]. unfold shift_context.
  rewrite !shift_by_none, (map_ext _ _ shift_by_none), map_id, (map_ext _ (fun entry => entry)).
  - now rewrite map_id.
  - intros [y C]. cbn [fst snd]. now rewrite shift_by_none.
Qed.

End TypingSteps.

Ltac type_pure := apply typed_from_pure.
Ltac type_part fact := eapply typed_from_part; [exact fact |].
Ltac type_latent fact := eapply typed_from_latent; [right; right; eexists; exact fact |].
Ltac type_latent_pure := eapply typed_from_latent; [right; left; reflexivity |].
Ltac type_label := eapply declared_by_test; by_evaluation.

(* A name, an operation, or data. *)
Ltac type_value :=
  type_pure;
  lazymatch goal with
  | |- typed _ _ _ _ _ _ (Name _) _ _ => apply T_Var; by_evaluation
  | |- typed _ _ _ _ _ _ (Op _ _ _) _ _ => eapply typed_operation; [type_label | by_evaluation ..]
  | |- _ => eapply T_Construct;
      [reflexivity | repeat (eapply Forall2_cons; [type_value |]); apply Forall2_nil]
  end.

Ltac type_fun A latent := type_pure; eapply (T_Abs _ _ _ _ _ _ _ _ _ A latent).
Ltac type_forall latent :=
  type_pure; eapply (T_TAbs _ _ _ _ _ _ _ _ _ latent); [cbn; tauto |].
Ltac type_apply := eapply T_App; [reflexivity | reflexivity | |].
Ltac type_instance := eapply typed_instance; [reflexivity | type_value | by_evaluation ..].
Ltac type_let := eapply T_Let.
Ltac type_match := eapply T_Match; [reflexivity | type_value | reflexivity |].
Ltac type_lift fact :=
  eapply T_Lift; [reflexivity | | apply test_kind_sound; by_evaluation | exact fact].

(* Leaves the body, the return clause and the other clause. *)
Ltac type_handle fact :=
  eapply T_Handling; [type_label | | apply handles_one_operation | exact fact].
