(* The rules and the cases of concat as data that says exactly what they say, and as terms. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Kinding KindCheck Membership Templates Datums Terms.
Import ListNotations.

Inductive recipe :=
| Value_Of (i : nat)
| With_List (name : name_template) (i : nat)      (* a variable stands for all its arguments *)
| Around (h : head + nat) (parts : list recipe)  (* a head, or a variable for a label's name *)
| As_One (i : nat)
| Concat_Of (left right : recipe).

Lemma recipe_induction (P : recipe -> Prop) :
  (forall i, P (Value_Of i)) -> (forall name i, P (With_List name i)) ->
  (forall h parts, Forall P parts -> P (Around h parts)) -> (forall i, P (As_One i)) ->
  (forall r s, P r -> P s -> P (Concat_Of r s)) -> forall r, P r.
Proof.
  intros value label around one joined. fix recur 1.
  intros [| | h parts | |]; [apply value | apply label | apply around | apply one | ].
  - induction parts; constructor; [apply recur | assumption].
  - apply joined; apply recur.
Qed.

Inductive listing := All_Of (i : nat) | Items (items : list recipe).

Inductive proviso :=
| Same_Names (l m : name_template)
| Same_Lists (one other : listing)
| Same_Values (r s : recipe)
| Name_Below (l m : name_template)
| Labels_Below (r s : recipe)
| A_Variable (i : nat)
| One_Variable (i : nat)
| Of_Kind (i : nat) (k : kind).

(* The sides of a rule, or the arguments of a case. Each proviso comes with whether it is so. *)
Record schema := { first_side : recipe; second_side : recipe; provisos : list (bool * proviso) }.

(** As typelikes, where [f] gives the results of calls. *)

Fixpoint cook (f : typelike -> typelike -> typelike) (b : binding) (r : recipe) : typelike :=
  match r with
  | Value_Of i => value_at b i
  | With_List name i => named (name_in b name) (list_at b i)
  | Around h parts =>
      Apply (match h with inl h => h | inr i => Label (name_at b i) end) (map (cook f b) parts)
  | As_One i => as_one (list_at b i)
  | Concat_Of r s => f (cook f b r) (cook f b s)
  end.

Fixpoint calls_in f (b : binding) (r : recipe) : list call :=
  match r with
  | Around _ parts => flat_map (calls_in f b) parts
  | Concat_Of r s =>
      calls_in f b r ++ calls_in f b s ++ [(cook f b r, cook f b s, f (cook f b r) (cook f b s))]
  | _ => []
  end.

Fixpoint has_no_call (r : recipe) : bool :=
  match r with Around _ parts => forallb has_no_call parts | Concat_Of _ _ => false | _ => true end.

Notation cooked := (cook (fun a _ => a)).

Definition list_in (b : binding) (items : listing) : list typelike :=
  match items with All_Of i => list_at b i | Items items => map (cooked b) items end.

(** As terms. *)

Definition term_of_name (name : name_template) : term :=
  match name with Fixed l => name_term l | Name_at i => Meta (Name_Var i) end.

Fixpoint term_of (r : recipe) : term :=
  match r with
  | Value_Of i => Meta (Value_Var i)
  | With_List name i => label_term (term_of_name name) (Meta (List_Var i))
  | Around (inl h) parts => applied_term h (map term_of parts)
  | Around (inr i) parts => label_term (Meta (Name_Var i)) (Term Tag_List (map term_of parts))
  | As_One i => Call Only [Meta (List_Var i)]
  | Concat_Of r s => concat_term (term_of r) (term_of s)
  end.

Definition term_of_list (items : listing) : term :=
  match items with All_Of i => Meta (List_Var i) | Items items =>
    Term Tag_List (map term_of items) end.

Definition any_variable : form := Shaped Tag_Variable [Whatever; Whatever].

Fixpoint open_parts (t : term) : list term :=
  match t with Term _ parts => flat_map open_parts parts | _ => [t] end.

(* Leaves these unknowns alone, and makes the others undefined. *)
Definition only_among (ts : list term) : term -> term :=
  term_at (fun u => if some (same_term (Meta u)) ts then Meta u else undefined_term).

Definition with_binding_of (b : binding) (env : unknown -> datum) (u : unknown) : datum :=
  match u with
  | Name_Var i => name_datum (name_at b i)
  | List_Var i => Datum Tag_List (map code (list_at b i))
  | Value_Var i => code (value_at b i)
  | _ => env u
  end.

Definition binding_in (env : unknown -> datum) : binding :=
  {| name_at i := match env (Name_Var i) with name_datum l => l | _ => 0 end;
     list_at i := map decode (parts_of (env (List_Var i)));
     value_at i := decode (env (Value_Var i)) |}.

Lemma value_only_among I env env' ts t : (forall u, In (Meta u) ts -> env u = env' u) ->
  value I env (only_among ts t) = value I env' (only_among ts t).
Proof.
  intros same. unfold only_among. erewrite (value_at_values I env') by reflexivity.
  apply value_at_values. intros u. destruct (some _ ts) eqn:found; [| reflexivity].
  apply same, (some_same _ same_term_sound), found.
Qed.

Section Schemas.
Variables (effects : algebra) (programs : language).
Local Notation order := (sublabels effects).

Definition asks (b : binding) (p : proviso) : Prop :=
  match p with
  | Same_Names l m => name_in b l = name_in b m
  | Same_Lists one other => list_in b one = list_in b other
  | Same_Values r s => cooked b r = cooked b s
  | Name_Below l m => is_below order (name_in b l) (name_in b m) = true
  | Labels_Below r s => sublabel order (cooked b r) (cooked b s)
  | A_Variable i => is_variable (value_at b i) = true
  | One_Variable i => is_one_variable (list_at b i) = true
  | Of_Kind i k => belongs effects programs k (value_at b i)
  end.

Definition are_met (b : binding) (one : schema) : Prop :=
  Forall (fun entry : bool * proviso => if fst entry then asks b (snd entry)
    else ~ asks b (snd entry))
    (provisos one).

Definition instantiates (one : schema) (b : binding) (x y : typelike) : Prop :=
  x = cooked b (first_side one) /\ y = cooked b (second_side one) /\ are_met b one.

(* Without sublabels, a name is under itself only. *)
Definition test_under (t u : term) : test :=
  match order with [] => Fits t (Exactly u) | _ => Under t u end.

Definition test_of (p : proviso) : test :=
  match p with
  | Same_Names l m => Fits (term_of_name l) (Exactly (term_of_name m))
  | Same_Lists one other => Fits (term_of_list one) (Exactly (term_of_list other))
  | Same_Values r s => Fits (term_of r) (Exactly (term_of s))
  | Name_Below l m => test_under (term_of_name l) (term_of_name m)
  | Labels_Below r s => test_under (term_of r) (term_of s)
  | A_Variable i => Fits (Meta (Value_Var i)) any_variable
  | One_Variable i => Fits (Meta (List_Var i)) (Shaped Tag_List [any_variable])
  | Of_Kind i k => Is k (Meta (Value_Var i))
  end.

Definition recipes_of (p : proviso) : list recipe :=
  let items one := match one with Items items => items | _ => [] end in
  match p with
  | Same_Lists one other => items one ++ items other
  | Same_Values r s | Labels_Below r s => [r; s]
  | _ => []
  end.

Definition first_term (one : schema) := term_of (first_side one).
Definition second_term (one : schema) := term_of (second_side one).
Definition tests_of (one : schema) :=
  map (fun entry => (fst entry, test_of (snd entry))) (provisos one).
Definition in_sides (one : schema) := open_parts (first_term one) ++ open_parts (second_term one).

Definition is_about (one : schema) (t : term) : bool := same_term (only_among (in_sides one) t) t.

(* It has no calls, and its provisos have only variables of its sides. *)
Definition is_proper_schema (one : schema) : bool :=
  forallb (fun r => has_no_call r && is_about one (term_of r)) [first_side one; second_side one] &&
  forallb (fun '(_, p) => forallb has_no_call (recipes_of p) &&
    same_test (map_test (only_among (in_sides one)) (test_of p)) (test_of p)) (provisos one).

Definition all_pass (val : term -> datum) : list (bool * test) -> Prop :=
  Forall (fun entry => is_passed effects programs val (snd entry) = fst entry).

Lemma test_under_exact val t u :
  is_passed effects programs val (test_under t u) = true <-> lies_under order (val t) (val u).
Proof.
  unfold test_under. rewrite <- is_under_exact. cbn. destruct order eqn:listed.
  - now rewrite passed_same, is_under_exact, under_no_order.
  - cbn. now rewrite listed.
Qed.

Hypothesis plain : lists_plain_labels programs = true.
Variable I : interpretation.
Hypothesis only_is : forall d, I Only [d] = only_item d.

Definition is_answered (one : call) : Prop := let '(x, y, z) :=
  one in I Concat [code x; code y] = code z.

Lemma value_of_name b env name :
  value I (with_binding_of b env) (term_of_name name) = name_datum (name_in b name).
Proof. now destruct name. Qed.

Lemma value_of_recipe f b env r : Forall is_answered (calls_in f b r) ->
  value I (with_binding_of b env) (term_of r) = code (cook f b r).
Proof.
  induction r as [| | h parts each | i | r s on_left on_right] using recipe_induction;
    cbn [calls_in]; intros answered; [reflexivity | cbn; now rewrite value_of_name | | |].
  - assert (inner :
      map (value I (with_binding_of b env)) (map term_of parts) = map code (map (cook f b) parts)).
    { rewrite !map_map. apply map_ext_in. rewrite Forall_flat_map in answered.
      rewrite Forall_forall in each, answered. auto. }
    destruct h; cbn [term_of]; [rewrite value_applied | cbn]; now rewrite inner.
  - cbn. rewrite only_is. now destruct (list_at b i) as [| ? []].
  - apply Forall_app in answered as [first [second last%Forall_inv]%Forall_app].
    cbn. now rewrite on_left, on_right.
Qed.

Lemma value_without_calls b env r : has_no_call r = true ->
  value I (with_binding_of b env) (term_of r) = code (cooked b r).
Proof.
  intros none. apply value_of_recipe. revert none.
  induction r as [| | h parts each | |] using recipe_induction; cbn; try easy.
  rewrite Forall_flat_map, forallb_forall, Forall_forall in *. auto.
Qed.

Lemma value_of_list b env items :
  forallb has_no_call (match items with Items items => items | _ => [] end) = true ->
  value I (with_binding_of b env) (term_of_list items) =
    Datum Tag_List (map code (list_in b items)).
Proof.
  destruct items; [reflexivity |]. rewrite forallb_forall. intros none. cbn. f_equal.
  rewrite !map_map. apply map_ext_in. auto using value_without_calls.
Qed.

Lemma variable_form val T : has_form val any_variable (code T) = is_variable T.
Proof. now destruct T as [| [] |]. Qed.

Lemma proviso_exact b env p : forallb has_no_call (recipes_of p) = true ->
  is_passed effects programs (value I (with_binding_of b env)) (test_of p) = true <-> asks b p.
Proof.
  destruct p as [| one other | | | | i | i |]; cbn [recipes_of test_of asks forallb];
    rewrite ?forallb_app, ?andb_true_iff, ?passed_same, ?test_under_exact; intros none;
    rewrite ?value_of_name, ?value_of_list, ?value_without_calls by apply none.
  - split; congruence.
  - split; [intros [= same%(f_equal (map decode))]; now rewrite !decode_all in same | congruence].
  - apply code_injective.
  - apply names_under.
  - apply codes_under.
  - cbn [is_passed value with_binding_of]. now rewrite variable_form.
  - cbn. now destruct (list_at b i) as [| [| [] |] []].
  - cbn. now rewrite test_is_a_exact, is_a_code.
Qed.

Lemma around_is_code env h parts T : value I env (term_of (Around h parts)) = code T ->
  (forall r, In r parts -> exists U, value I env (term_of r) = code U) /\
  forall i, h = inr i -> exists l, env (Name_Var i) = name_datum l.
Proof.
  assert (each : forall Ss, map (value I env) (map term_of parts) = map code Ss ->
    forall r, In r parts -> exists U, value I env (term_of r) = code U).
  { intros Ss same r member%(in_map term_of)%(in_map (value I env)). rewrite same in member.
    apply in_map_iff in member as (U & ? & _). eauto. }
  destruct h; cbn [term_of]; rewrite ?value_applied; intros coded; symmetry in coded.
  - apply code_is_applied in coded as (Ss & _ & ?). split; [eauto | easy].
  - apply code_is_label in coded as (l & Ss & _ & ? & [= ?]). split; [| intros ? [= <-]]; eauto.
Qed.

(* If a recipe stands for a typelike, each of its variables stands for what its place asks for. *)
Lemma variables_decode env r u : In (Meta u) (open_parts (term_of r)) ->
  forall T, value I env (term_of r) = code T -> env u = with_binding_of (binding_in env) env u.
Proof.
  induction r as [| name i | h parts each | |] using recipe_induction; intros member T coded;
    try now destruct member as [[=] | []].
  - destruct member as [[= <-] | []]. cbn in *. now rewrite coded, decode_code.
  - symmetry in coded. apply code_is_label in coded as (l & Ss & _ & name_is & list_is).
    destruct name; cbn in *; repeat destruct member as [[= <-] | member]; try easy; cbn;
      rewrite ?name_is, ?list_is; cbn; now rewrite ?decode_all.
  - apply around_is_code in coded as [inner name].
    assert (in_parts : In (Meta u) (flat_map open_parts (map term_of parts)) ->
      env u = with_binding_of (binding_in env) env u).
    { intros (? & (r & <- & part)%in_map_iff & ?)%in_flat_map. rewrite Forall_forall in each.
      destruct (inner r part). eauto. }
    destruct h as [[] | i]; cbn in member; rewrite ?app_nil_r in member; auto.
    destruct member as [[= <-] |]; auto. destruct (name i eq_refl) as [l is_l]. cbn.
    now rewrite is_l.
Qed.

Section OneSchema.
Variable one : schema.
Hypothesis proper : is_proper_schema one = true.

(* The two give the same values to the variables of the schema. *)
Definition coincide (env : unknown -> datum) (b : binding) : Prop :=
  forall u, In (Meta u) (in_sides one) -> env u = with_binding_of b env u.

Lemma value_about env b t : coincide env b -> is_about one t = true ->
  value I env t = value I (with_binding_of b env) t.
Proof. intros same <-%same_term_sound. now apply value_only_among. Qed.

Lemma read_schema env b : coincide env b ->
  value I env (first_term one) = code (cooked b (first_side one)) /\
  value I env (second_term one) = code (cooked b (second_side one)) /\
  (all_pass (value I env) (tests_of one) <-> are_met b one).
Proof.
  intros same. apply andb_prop in proper as [sides guards]. cbn in sides.
  rewrite !andb_true_iff in sides. rewrite forallb_forall in guards.
  rewrite <- !(value_without_calls b env) by apply sides.
  split; [| split]; try (apply value_about; [assumption | apply sides]).
  unfold all_pass, tests_of, are_met. rewrite Forall_map, !Forall_forall.
  enough (each : forall is_so p, In (is_so, p) (provisos one) ->
    is_passed effects programs (value I env) (test_of p) = is_so <->
    if is_so then asks b p else ~ asks b p).
  { split; intros all [is_so p] member; apply (each _ _ member), (all _ member). }
  intros is_so p [none about%same_test_sound]%guards%andb_prop.
  replace (is_passed _ _ _ _) with
    (is_passed effects programs (value I (with_binding_of b env)) (test_of p)).
  - destruct is_so; now rewrite <- (proviso_exact b env p none), ?not_true_iff_false.
  - rewrite <- about. erewrite (passed_map _ _ (value I env)) by reflexivity. apply passed_map.
    intros t. symmetry. now apply value_only_among.
Qed.

Lemma schema_instance env x y :
  value I env (first_term one) = code x -> value I env (second_term one) = code y ->
  all_pass (value I env) (tests_of one) ->
  coincide env (binding_in env) /\ instantiates one (binding_in env) x y.
Proof.
  intros first second passed. assert (same : coincide env (binding_in env)).
  { intros u [member | member]%in_app_or; eapply variables_decode; eassumption. }
  destruct (read_schema _ _ same) as (? & ? & met). split; [assumption |].
  repeat split; try (apply code_injective; congruence). now apply met.
Qed.
End OneSchema.
End Schemas.

(** The whole algebra. *)

(* [measure] falls in each inner call of concat, in its first number or else in its second. *)
Record outline := {
  single_recipe : recipe;
  rule_schemas : list schema;
  case_schemas : list (schema * recipe);
  measure : typelike -> typelike -> nat * nat }.

Definition is_less (new old : nat * nat) : Prop :=
  fst new < fst old \/ fst new = fst old /\ snd new < snd old.

Record outlines (data : outline) (effects : algebra) (programs : language) : Prop := {
  outlines_single L : single effects L = cooked (only L) (single_recipe data);
  rules_are_sound : Forall (fun one => forall b, are_met effects programs b one ->
    rule effects (cooked b (first_side one)) (cooked b (second_side one))) (rule_schemas data);
  rules_are_complete x y : rule effects x y ->
    Forall (in_language effects programs) [x; y] ->
    exists number one b, nth_error (rule_schemas data) number = Some one /\
      instantiates effects programs one b x y;
  cases_are_sound number one result : nth_error (case_schemas data) number = Some (one, result) ->
    forall f b, are_met effects programs b one ->
    case effects number (calls_in f b result)
      (cooked b (first_side one), cooked b (second_side one), cook f b result);
  cases_are_complete number inner outer : case effects number inner outer ->
    let '(x, y, z) := outer in Forall (in_language effects programs) [x; y] ->
    exists one result b, nth_error (case_schemas data) number = Some (one, result) /\
      instantiates effects programs one b x y /\
      forall f, Forall (fun '(x, y, z) => f x y = z) inner ->
        inner = calls_in f b result /\ z = cook f b result;
  cases_shrink number inner outer : case effects number inner outer ->
    let size '(x, y, _) :=
      measure data x y in Forall (fun one => is_less (size one) (size outer)) inner }.
