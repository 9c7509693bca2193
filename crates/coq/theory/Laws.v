(* Each law and each condition follows from a few claims of the logic. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Statements Nests Kinding Conditions Datums Terms.
From Eacheck Require Import Schemas.
From Eacheck Require Import Joining Worlds Truths Calculations Scripts Automata Lemmas Presenting.
Import ListNotations.

(* Each model comes with a script for each rule. *)
Record logic_proof := {
  its_models : list (automaton * list script);
  its_calculations : list calculation;
  its_lemmas : list (lemma_claim * list argument) }.

Notation L_term := (Meta (Free 0)).
Notation M_term := (Meta (Free 1)).
Notation a_term := (Meta (Free 2)).
Notation b_term := (Meta (Free 3)).
Notation c_term := (Meta (Free 4)).

Section Laws.
Context {effects : algebra} {programs : language} {data : outline}.
Variable outlined : is_outlined effects programs data.
Local Notation P := (presented outlined).

Definition proves (proof : logic_proof) (claims : list lemma_claim) : bool :=
  forallb (fun claimed => some (same_claim claimed) (map fst (its_lemmas proof))) claims &&
  is_proof (world_with effects programs data (map fst (its_models proof)))
    (map snd (its_models proof)) (its_calculations proof) (its_lemmas proof).

(** The claims. *)

Definition empty_term := quote (code (empty effects)).
Definition ahead (l effect : term) := concat_term (single_term data l) effect.
Definition sorted (labels others : list term) :=
  map (fun t => is_member Lab t) labels ++ map (fun t => is_member Eff t) others.
Definition implying (premises : list assertion) (t u : term) :=
  Clauses [premises ++ [Alike false t u]].

Definition unit_claims :=
  [implying (sorted [] [a_term]) (concat_term a_term empty_term) a_term;
   implying (sorted [] [a_term]) (concat_term empty_term a_term) a_term].

Definition associativity_claims :=
  [implying (sorted [] [a_term; b_term; c_term])
     (concat_term (concat_term a_term b_term) c_term)
       (concat_term a_term (concat_term b_term c_term))].

Definition congruence_claims :=
  map (Respects (sorted [] [c_term])) [concat_term x_term c_term; concat_term c_term x_term].

Definition substitution_claims :=
  let after t := Call Substituted [t] in
  [Respects [] (after x_term);
   implying (sorted [] [a_term; b_term; concat_term a_term b_term])
     (concat_term (after a_term) (after b_term)) (after (concat_term a_term b_term))].

Definition nonempty_claims :=
  [Clauses [sorted [L_term] [a_term; ahead L_term a_term] ++
    [Alike true (ahead L_term a_term) empty_term]]].

(* ⌈L⌉ ⊙ a ~ ⌈M⌉ ⊙ b, where the labels are related so. *)
Definition both_ahead (related : list assertion) :=
  sorted [L_term; M_term] [a_term; b_term] ++ related ++
  sorted [] [ahead L_term a_term; ahead M_term b_term] ++
    [Alike true (ahead L_term a_term) (ahead M_term b_term)].

Definition is_rest (l effect : term) := Alike true (ahead l (Meta sought)) effect.
Definition same_labels (is_so : bool) := Tested is_so (Fits L_term (Exactly M_term)).

Definition preservation_claims :=
  [Provides (both_ahead [Tested false (test_under effects L_term M_term)]) [is_rest L_term b_term]].

Definition removal_claims :=
  [Respects (sorted [L_term] []) (ahead L_term x_term);
   implying (both_ahead [same_labels true]) a_term b_term;
   Provides (both_ahead [same_labels false]) [is_rest L_term b_term; is_rest M_term a_term]].

Definition uniqueness_claims :=
  [Clauses [both_ahead
    [Tested true (Fits L_term (rooted Tag_Label 2)); Tested true (Fits M_term (rooted Tag_Label 2));
     Tested true (Fits (Call (Part 0) [L_term]) (Exactly (Call (Part 0) [M_term])));
       same_labels false]]].

(** What they mean. *)

Local Notation label := (Member P Lab).
Local Notation eff := (Member P Eff).
Local Notation single := (the_single P).
Local Notation concat := (the_concat P).

Definition coded (x : option eff) : datum :=
  match x with Some a => code (written a) | None => undefined end.

Lemma coded_effect d : is_a effects programs Eff d -> exists a, d = coded (Some a).
Proof. intros (T & -> & [a <-]%(all_members _ _ P)). now exists a. Qed.

Lemma coded_agree x y : are_alike effects programs (coded x) (coded y) <-> agree P x y.
Proof.
  destruct x as [a |], y as [b |]; cbn [coded agree]; split; try easy; try now left.
  - intros (? & <-%code_injective & _ & same)%alike_effects; [assumption | apply written_belongs].
  - apply equiv_alike, written_belongs.
  - now intros ?%alike_symmetric%alike_undefined%undefined_is_no_code.
  - now intros ?%alike_undefined%undefined_is_no_code.
Qed.

Lemma joined_cases u v : joined effects programs data u v = undefined \/
  exists a b c, u = coded (Some a) /\ v = coded (Some b) /\ concat a b = Some c /\
    joined effects programs data u v = coded (Some c).
Proof.
  edestruct (joined_sound effects programs data)
    as [none | (x & y & z & u_is & v_is & result & call)];
    try apply (its_world_is_proper _ _ _ outlined []); [left; exact none | right].
  destruct (concat_belongs _ _ _ _ _ call)
    as ([a <-]%(all_members _ _ P) & [b <-]%(all_members _ _ P) & [c <-]%(all_members _ _ P)).
  exists a, b, c. now rewrite concat_is.
Qed.

Lemma coded_injective x y : coded x = coded y -> x = y.
Proof.
  destruct x, y; cbn [coded]; trivial;
    [now intros ->%code_injective%written_once | intros ?%eq_sym%undefined_is_no_code
      | intros ?%undefined_is_no_code]; easy.
Qed.

Lemma joined_coded x y :
  joined effects programs data (coded x) (coded y) = coded (bind x (fun a => bind y (concat a))).
Proof.
  destruct (joined_cases (coded x) (coded y))
    as [none | (a & b & c & ->%coded_injective & ->%coded_injective & call & ->)];
    [| cbn [bind]; now rewrite call].
  destruct x as [a |], y as [b |]; trivial. cbn [bind]. destruct (concat a b) eqn:call; trivial.
  apply joined_exact; try apply (its_world_is_proper _ _ _ outlined []). now apply concat_is.
Qed.

Definition parameters_at (L M : datum) (others : list eff) (u : unknown) : datum :=
  match u with
  | Free n => nth n (L :: M :: map (fun a => coded (Some a)) others) undefined
  | _ => undefined
  end.

Section Meaning.
Variables (proof : logic_proof) (sigma : substitution).
Local Notation W := (world_with effects programs data (map fst (its_models proof))).
Local Notation val := (value (interpret W sigma)).
Local Notation holds goal env := (holds effects programs goal (val env)).

Lemma claim_is_true goal claims number claimed :
  proves proof claims = true -> @is_substitution effects programs sigma ->
  nth_error claims number = Some claimed -> is_true_lemma W sigma goal claimed.
Proof.
  intros [among checked]%andb_prop substituting member%nth_error_In.
  rewrite forallb_forall in among.
  apply among, (some_same _ same_claim_sound) in member. revert claimed member. apply Forall_forall.
  exact (is_proof_sound _ (its_world_is_proper _ _ _ outlined _) _ _ substituting _ _ _ checked).
Qed.

Lemma concat_value env t u x y : val env t = coded x -> val env u = coded y ->
  val env (concat_term t u) = coded (bind x (fun a => bind y (concat a))).
Proof. intros first second. rewrite <- joined_coded, <- first, <- second. reflexivity. Qed.

Lemma empty_value env : val env empty_term = coded (Some (the_empty P)).
Proof. apply value_quote. Qed.

Lemma single_value env t (L : label) :
  val env t = code (written L) -> val env (single_term data t) = coded (Some (single L)).
Proof. now apply (value_single _ programs). Qed.

Lemma ahead_value env l t (L : label) x : val env l = code (written L) -> val env t = coded x ->
  val env (ahead l t) = coded (bind x (concat (single L))).
Proof. intros ?%single_value. now apply (concat_value _ _ _ (Some (single L))). Qed.

Lemma member_holds goal env k t (x : Member P k) :
  val env t = code (written x) -> holds goal env (is_member k t).
Proof.
  intros same. apply (holds_member W (its_world_is_proper _ _ _ outlined _)). rewrite same.
  apply is_a_code, written_belongs.
Qed.

Lemma implying_sound env premises t u x y :
  is_true_lemma W sigma (agree P x y) (implying premises t u) ->
  Forall (holds (agree P x y) env) premises -> val env t = coded x -> val env u = coded y ->
    agree P x y.
Proof.
  intros refuted%Forall_inv given first second. apply (refuted env), Forall_app.
  split; [assumption |].
  repeat constructor. read_holds. rewrite first, second. apply coded_agree.
Qed.

Lemma respects_sound env premises t (a b : eff) x y :
  is_true_lemma W sigma (agree P x y) (Respects premises t) ->
  equivalent P a b -> Forall (holds (agree P x y) env) (of_parameters premises) ->
  val (with_x (coded (Some a)) env undefined) t = coded x ->
    val (with_x (coded (Some b)) env undefined) t = coded y -> agree P x y.
Proof.
  intros respectful same given first second.
  apply (respectful _ _ (written_belongs P _ a) same env given).
  cbn [coded] in first, second. rewrite first, second. apply coded_agree.
Qed.

Section BothAhead.
Variables (L M : label) (a b : eff) (e : eff).
Hypothesis first : make P (single L) a e.
Hypothesis second : make P (single M) b e.
Local Notation env := (parameters_at (code (written L)) (code (written M)) [a; b]).

Lemma both_ahead_hold goal related :
  Forall (holds goal env) related -> Forall (holds goal env) (both_ahead related).
Proof.
  destruct first as (x & one & x_same), second as (y & other & y_same). intros given.
  assert (x_is : val env (ahead L_term a_term) = coded (Some x))
    by (rewrite <- one; now apply (ahead_value _ _ _ L (Some a))).
  assert (y_is : val env (ahead M_term b_term) = coded (Some y))
    by (rewrite <- other; now apply (ahead_value _ _ _ M (Some b))).
  unfold both_ahead. rewrite !Forall_app.
  repeat split; trivial; repeat apply Forall_cons; try apply Forall_nil;
    try (eapply member_holds; first [exact x_is | exact y_is | reflexivity]).
  read_holds. rewrite x_is, y_is. apply coded_agree.
  eapply By_Transitivity; [| apply By_Symmetry]; eassumption.
Qed.

Lemma provided goal related conclusions :
  is_true_lemma W sigma goal (Provides (both_ahead related) conclusions) ->
  Forall (holds goal env) related ->
  (forall other, (forall n, n <> 5 -> other (Free n) = env (Free n)) ->
    Forall (holds goal other) conclusions -> goal) -> goal.
Proof.
  intros done given%both_ahead_hold found. refine (Forall_inv (done env _) given).
  intros other fixed. repeat constructor. refine (found other _). intros n different%Nat.eqb_neq.
  apply fixed. cbn. now rewrite different.
Qed.
End BothAhead.

Lemma is_rest_sound goal env l t (L : label) (e : eff) : holds goal env (is_rest l t) ->
  val env l = code (written L) -> val env t = coded (Some e) ->
    exists w, env sought = coded (Some w) /\ make P (single L) w e.
Proof.
  intros alike label_is effect_is. unfold is_rest in alike. read_holds. rewrite effect_is in alike.
  destruct (joined_cases (val env (single_term data l)) (env sought))
    as [none | (_ & w & _ & _ & rest & _)].
  - change (val env (ahead l (Meta sought)) = undefined) in none. rewrite none in alike.
    now apply (coded_agree None) in alike.
  - exists w. rewrite (ahead_value _ _ _ L (Some w)), coded_agree in alike by assumption.
    now rewrite make_agrees.
Qed.
End Meaning.

Ltac all_sorted :=
  repeat apply Forall_cons; try apply Forall_nil; try (eapply member_holds; reflexivity).

Variable proof : logic_proof.
Local Notation claim_at number checked :=
  (claim_is_true proof Var _ _ number _ checked (identity_is_substitution _ _) eq_refl).
Local Notation effects_at := (parameters_at undefined undefined).

Proposition unit_by_proof : proves proof unit_claims = true -> Unit P.
Proof.
  intros checked a. split.
  - apply (implying_sound _ _ (effects_at [a]) _ _ _ _ _ (claim_at 0 checked));
      [all_sorted | | reflexivity].
    apply (concat_value _ _ _ _ _ (Some a) (Some (the_empty P)));
      [reflexivity | apply empty_value].
  - apply (implying_sound _ _ (effects_at [a]) _ _ _ _ _ (claim_at 1 checked));
      [all_sorted | | reflexivity].
    apply (concat_value _ _ _ _ _ (Some (the_empty P)) (Some a));
      [apply empty_value | reflexivity].
Qed.

Proposition associativity_by_proof : proves proof associativity_claims = true -> Associativity P.
Proof.
  intros checked a b c.
  apply (implying_sound _ _ (effects_at [a; b; c]) _ _ _ _ _ (claim_at 0 checked));
    [all_sorted | |].
  - apply (concat_value _ _ _ _ _ (concat a b) (Some c));
      [now apply (concat_value _ _ _ _ _ (Some a) (Some b)) | reflexivity].
  - apply (concat_value _ _ _ _ _ (Some a) (concat b c));
      [reflexivity | now apply (concat_value _ _ _ _ _ (Some b) (Some c))].
Qed.

Proposition congruence_by_proof : proves proof congruence_claims = true -> Congruence P.
Proof.
  intros checked a b c same. split.
  - apply (respects_sound _ _ (effects_at [a; b; c]) _ _ a b _ _ (claim_at 0 checked) same);
      [all_sorted | now apply (concat_value _ _ _ _ _ (Some _) (Some c)) ..].
  - apply (respects_sound _ _ (effects_at [a; b; c]) _ _ a b _ _ (claim_at 1 checked) same);
      [all_sorted | now apply (concat_value _ _ _ _ _ (Some c) (Some _)) ..].
Qed.

Proposition substitution_by_proof : proves proof substitution_claims = true -> Substitution P.
Proof.
  intros checked sigma a b a' b' substituting on_a on_b.
  pose proof (fun goal number claimed =>
    claim_is_true proof sigma goal _ number claimed checked substituting) as claims.
  set (I := interpret (world_with effects programs data (map fst (its_models proof))) sigma).
  assert (after : forall env t (e e' : eff), turns P sigma e e' -> value I env t = coded (Some e) ->
    value I env (Call Substituted [t]) = coded (Some e')).
  { intros env t e e' turned coded_so. cbn [value map]. rewrite coded_so. cbn [coded].
    rewrite <- turned. apply subst_code. }
  split.
  - intros same.
    apply (respects_sound _ _ (effects_at []) _ _ a b (Some a') (Some b')
      (claims _ 0 _ eq_refl) same);
      [constructor | now apply (after _ _ a) | now apply (after _ _ b)].
  - intros c c' call on_c.
    assert (whole : value I (effects_at [a; b]) (concat_term a_term b_term) = coded (Some c)).
    { rewrite <- call. now apply (concat_value _ _ _ _ _ (Some a) (Some b)). }
    apply (implying_sound _ _ (effects_at [a; b]) _ _ _ _ _ (claims _ 1 _ eq_refl));
      [| | now apply (after _ _ c)].
    + repeat apply Forall_cons; [eapply member_holds; first [exact whole | reflexivity] ..
      | constructor].
    + apply (concat_value _ _ _ _ _ (Some a') (Some b'));
        [now apply (after _ _ a) | now apply (after _ _ b)].
Qed.

Proposition nonempty_by_proof : proves proof nonempty_claims = true -> Nonempty P.
Proof.
  intros checked L (a & e & call & same).
  set (env := parameters_at (code (written L)) undefined [a]).
  pose proof (ahead_value proof Var env L_term a_term L (Some a) eq_refl eq_refl) as whole.
  cbn [bind] in whole. rewrite call in whole.
  apply (Forall_inv
    (claim_is_true proof Var False _ 0 _ checked (identity_is_substitution _ _) eq_refl) env).
  repeat apply Forall_cons; [eapply member_holds; first [exact whole | reflexivity] ..
  | | constructor].
  cbn [holds]. rewrite whole, empty_value. now apply coded_agree.
Qed.

Proposition preservation_by_proof : proves proof preservation_claims = true -> Preservation P.
Proof.
  intros checked L M e b m [a first] call same other%unrelated_exact.
  assert (second : make P (single M) b e) by now exists m.
  apply (provided _ _ _ _ _ _ _ first second _ _ _ (claim_at 0 checked)).
  - repeat constructor. apply not_true_is_false. rewrite test_under_exact. now intros ?%codes_under.
  - intros env fixed rest%Forall_inv.
    apply (is_rest_sound _ _ _ _ _ _ L b) in rest as (w & _ & ?);
      [now exists w | now apply fixed ..].
Qed.

Lemma same_labels_hold goal I (L M : label) others is_so : (L = M <-> is_so = true) ->
  holds effects programs goal (value I (parameters_at (code (written L)) (code (written M)) others))
    (same_labels is_so).
Proof.
  intros exact. apply eq_true_iff_eq. rewrite passed_same, <- exact.
  split; [now intros ?%code_injective%written_once | now intros <-].
Qed.

Proposition removal_by_proof : proves proof removal_claims = true -> Removal P.
Proof.
  intros checked L ls. induction ls as [| M ls rest]; intros e1 e2 a b absent first second same;
    assert (one : make P (single L) e1 b) by (now exists a); cbn [prefix app] in *.
  - exists e2. split; [reflexivity |]. apply make_exactly in second.
    apply (implying_sound _ _ (parameters_at (code (written L)) (code (written L)) [e1; e2]) _ _ _
      (Some e1) (Some e2) (claim_at 1 checked)); trivial.
    apply (both_ahead_hold _ _ _ _ _ _ _ one second). repeat constructor.
    now apply same_labels_hold.
  - destruct (prefix P (ls ++ [L]) e2) as [later |] eqn:inner;
      [apply make_exactly in second | easy].
    apply not_in_cons in absent as [different absent].
    apply (provided _ _ _ _ _ _ _ one second _ _ _ (claim_at 2 checked));
      [repeat constructor; now apply same_labels_hold |].
    intros env fixed [without_L without_M%Forall_inv]%Forall_cons_iff.
    apply (is_rest_sound _ _ _ _ _ _ L later) in without_L as (w & w_is & x & call & x_same);
      [| now apply fixed ..].
    apply (is_rest_sound _ _ _ _ _ _ M e1) in without_M as (w' & w_is' & made%make_agrees);
      [| now apply fixed ..].
    rewrite w_is in w_is'. apply coded_injective in w_is' as [= <-].
    destruct (rest w e2 x later absent call inner x_same) as (c & -> & w_same).
    enough (make P (single M) c e1) as (whole & ? & ?%By_Symmetry) by now exists whole.
    apply make_agrees, (agree_transitive _ _ (concat (single M) w)), made. apply agree_symmetric.
    apply (respects_sound _ _ (parameters_at (code (written M)) undefined []) _ _ w c _ _
      (claim_at 0 checked) w_same);
      [all_sorted | now apply (ahead_value _ _ _ _ _ M (Some _)) ..].
Qed.

Proposition uniqueness_by_proof : proves proof uniqueness_claims = true -> Uniqueness P.
Proof.
  intros checked L M e named_alike [a first] [b second].
  destruct (member_eq_dec _ _ L M) as [| different]; [assumption |].
  unfold same_name, name in named_alike.
  destruct (label_cases _ (proj2 (written_belongs P _ L))) as [[? L_is] | (l & ? & L_is)],
    (label_cases _ (proj2 (written_belongs P _ M))) as [[? M_is] | (m & ? & M_is)];
    rewrite L_is, M_is in named_alike; try easy; [apply written_once; congruence |].
    injection named_alike as <-.
  eapply (Forall_inv
    (claim_is_true proof Var (L = M) _ 0 _ checked (identity_is_substitution _ _) eq_refl)).
  apply (both_ahead_hold _ _ _ _ _ _ _ first second).
  repeat apply Forall_cons; [| | apply passed_same | now apply same_labels_hold | constructor];
    now rewrite ?L_is, ?M_is.
Qed.

(* The paper's theorem, for a language that can be seen to survive substitution. *)
Proposition laws_and_conditions_suffice s :
  keeps_labels (world_with effects programs data []) = true -> commutes_with_substitution effects ->
  obeys_laws P -> meets_conditions P s -> safe effects programs s.
Proof. intros survive%keeps_labels_sound ? ? ?. now apply (conditions_suffice P). Qed.
End Laws.
