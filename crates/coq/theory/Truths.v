(* What a proof may use without proving it. Each truth is one clause about x and y. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Statements Nests Substitution Kinding KindCheck.
From Eacheck Require Import Membership Labels Rigid Datums Terms Shapes Schemas Worlds.
Import ListNotations.

Inductive truth :=
| Roots (k : kind)               (* a member has a root of its kind, or is a variable *)
| Shaped_Labels                   (* a label has as many arguments as some shape *)
| Listed_Name (l : nat)          (* or as its name is listed with *)
| Listed                         (* a label is a listed one, or has a listed name *)
| Ordered                        (* what is under something else is a label or a listed name *)
| States (model : nat)
| Substitution_Keeps (k : kind)
| Substitution_Root (root : tag) (count : nat)
| No_Substitution (k : kind).

Notation x_term := (Meta The_X).
Notation y_term := (Meta The_Y).
Notation is_member k t := (Tested true (Is k t)).
Notation label_form l items := (Shaped Tag_Label [l; items]).

Definition none_of (t : term) (forms : list form) := map (fun f => Tested false (Fits t f)) forms.
Definition rooted (root : tag) (count : nat) : form := Shaped root (repeat Whatever count).

Definition applied_form (h : head) (parts : list form) : form :=
  match h with
  | Label l => label_form (Exactly (name_term l)) (Shaped Tag_List parts)
  | _ => Shaped (Tag_Head h) parts
  end.

Fixpoint choices {A} (places : list (list A)) : list (list A) :=
  match places with
  | [] => [[]]
  | first :: later => flat_map (fun x => map (cons x) (choices later)) first
  end.

Section Truths.
Variable W : world.
Local Notation effects := (its_algebra W).
Local Notation programs := (its_language W).
Local Notation in_language := (in_language effects programs).

Definition variable_forms (k : kind) : list form :=
  if has_variables programs k then [Shaped Tag_Variable [Exactly (Term (Tag_Kind k) []); Whatever]]
    else [].

Definition root_forms (k : kind) : list form :=
  let all := constructors effects in
  match k with
  | Typ => []
  | Lab => [rooted Tag_Label 2]
  | Eff => map (fun F =>
    rooted (Tag_Head (Constructor F)) (length (nth F all []))) (seq 0 (length all))
  | Own own => map (fun number =>
    rooted (Tag_Head (Constant own number)) 0) (seq 0 (nth own (constants effects) 0))
  end.

(* T with a variable in any of its places but the root. *)
Fixpoint generalised (T : typelike) : list form :=
  match T with
  | Apply h Ss =>
    map (applied_form h) (choices (map (fun U => generalised U ++ variable_forms (kind_of U)) Ss))
  | Var _ _ => [Exactly (quote (code T))]
  | Poly _ _ _ => [Whatever]
  end.

Fixpoint has_room (T : typelike) : bool :=
  has_variables programs (kind_of T) || match T with Apply _ Ss => existsb has_room Ss | _ =>
    true end.

(* No variable can stand in a label of a closed scope. *)
Definition keeps_labels : bool :=
  match closed_scope programs with
  | Some all => forallb (fun L => negb (existsb has_room (arguments_of L))) all
  | None => true
  end.

Definition of_label (name : form) (forms : list form) : list assertion :=
  is_member Lab x_term :: Tested true (Fits x_term (label_form name Whatever)) ::
  none_of x_term (distinct same_form forms).

Definition with_arguments (shape : list kind) :=
  label_form Whatever (rooted Tag_List (length shape)).

Definition denial_of (used : truth) : option (list assertion) :=
  let after := Call Substituted [x_term] in
  match used with
  | Roots Typ =>
      if has_variables programs Typ then None
      else Some [is_member Typ x_term; Tested true (Fits x_term any_variable)]
  | Roots k => Some (is_member k x_term :: none_of x_term (root_forms k ++ variable_forms k))
  | Shaped_Labels =>
    option_map (fun all => of_label Whatever (map with_arguments all)) (shapes programs)
  | Listed_Name l =>
      option_map (fun shape => of_label (Exactly (name_term l)) [with_arguments shape])
        (forced_shape effects programs (Label l) [])
  | Listed =>
      option_map (of_label Whatever)
        match closed_scope programs with
        | Some all => Some (flat_map generalised all)
        | None => option_map (map (fun l => label_form (Exactly (name_term l)) Whatever))
          (all_names programs)
        end
  | Ordered =>
      Some (Tested true (Under x_term y_term) :: Tested false (Fits x_term (Exactly y_term)) ::
        none_of (Term Tag_List [x_term; y_term])
          (map (fun '(l, m) =>
            Exactly (Term Tag_List [name_term l; name_term m])) (sublabels effects) ++
           [Shaped Tag_List [rooted Tag_Label 2; rooted Tag_Label 2]]))
  | States number =>
      let m := automaton_at W number in
      Some (is_member Eff x_term :: none_of (Call (State_In number) (x_term :: parameter_terms m))
        (map (fun state => Exactly (Term (Tag_State state) [])) (seq 0 (S (last_state m)))))
  | Substitution_Keeps k => if keeps_labels
    then Some [is_member k x_term; Tested false (Is k after)] else None
  | Substitution_Root root count =>
      Some (Tested true (Fits after (rooted root count)) :: none_of x_term [rooted root count;
        any_variable])
  | No_Substitution k =>
      if has_no_variables programs
        then Some [is_member k x_term; Tested false (Fits after (Exactly x_term))] else None
  end.

Lemma no_room_for_variables sigma tau T : (forall k index, kind_of (tau k index) = k) ->
  in_language T -> has_room (subst tau T) = false -> subst sigma T = T.
Proof.
  intros keeps_kinds.
  induction T as [k index | h Ss each |] using typelike_induction; intros member none.
  - apply variable_is_polymorphic in member. rewrite <- (keeps_kinds k index) in member.
    cbn [subst] in none. destruct (tau k index); cbn [has_room] in none; now rewrite member in none.
  - cbn [subst has_room] in *. apply orb_false_iff in none as [_ none]. f_equal.
    apply parts_in_language in member. induction each as [| T Ss first _ rest]; [reflexivity |].
    inversion_clear member. apply orb_false_iff in none as [? ?]. cbn. f_equal; auto.
  - cbn in none. now rewrite orb_true_r in none.
Qed.

Lemma keeps_labels_sound : keeps_labels = true -> labels_survive effects programs.
Proof.
  unfold keeps_labels. intros kept l Ss sigma member kinds.
  pose proof (head_takes _ _ _ _ member) as known.
  destruct (closed_scope programs) as [all |] eqn:closed.
  - replace (map _ Ss) with Ss; [assumption |]. destruct known as (_ & _ & listed & _).
    destruct (listed _ closed) as (tau & keeps_kinds & instance). rewrite forallb_forall in kept.
    apply kept, negb_true_iff in instance. apply parts_in_language in member.
    clear - member instance keeps_kinds.
    induction member; [reflexivity |]. apply orb_false_iff in instance as [? ?].
    cbn. f_equal; [symmetry; eapply no_room_for_variables |]; eauto.
  - cbn in known. unfold has_label in *. rewrite kinds, closed. now intuition.
Qed.

Section Forms.
Variables (I : interpretation) (env : unknown -> datum).
Local Notation has_form := (has_form (value I env)).

Lemma rooted_exact root count d :
  has_form (rooted root count) d = true <->
    exists parts, d = Datum root parts /\ length parts = count.
Proof.
  assert (each :
    forall parts, all_pairs has_form (repeat Whatever count) parts = (length parts =? count)).
  { induction count; intros []; cbn; auto. }
  unfold rooted. rewrite has_shape.
  split; intros (parts & -> & same); exists parts; now rewrite each, Nat.eqb_eq in *.
Qed.

Lemma has_root root parts count :
  length parts = count -> has_form (rooted root count) (Datum root parts) = true.
Proof. rewrite rooted_exact. eauto. Qed.

Lemma variable_has_form k index : in_language (Var k index) ->
  exists f, In f (variable_forms k) /\ has_form f (code (Var k index)) = true.
Proof.
  intros free%variable_is_polymorphic. unfold variable_forms. rewrite free.
  eexists. split; [now left |]. apply has_shape. eexists. split; [reflexivity |].
  cbn -[test_equal]. now rewrite (proj2 (test_equal_exact _ _ _)).
Qed.

Lemma member_has_root k T : k <> Typ -> belongs effects programs k T ->
  exists f, In f (root_forms k ++ variable_forms k) /\ has_form f (code T) = true.
Proof.
  intros no_type [member <-]. destruct T as [k index | h Ss |]; [| | easy].
  { destruct (variable_has_form _ _ member) as (f & ? & ?). eauto with datatypes. }
  apply head_takes in member. destruct h as [l | F | | own number |]; try easy; cbn in member.
  - eexists. split; now try left.
  - eexists. split; [apply in_or_app; left; apply in_map_iff; exists F; split; [reflexivity |] |].
    + apply in_seq. split; [apply Nat.le_0_l | apply nth_error_Some; congruence].
    + apply has_root. now rewrite (nth_error_nth _ _ _ member), !map_length.
  - destruct member as [-> less].
    eexists. split;
      [apply in_or_app; left; apply in_map_iff; exists number; split; [reflexivity |] |].
    + apply in_seq. now split; [apply Nat.le_0_l |].
    + now apply has_root.
Qed.

Lemma has_applied_form h forms parts :
  all_pairs has_form forms parts = true -> has_form (applied_form h forms) (applied h parts) = true.
Proof.
  intros all. destruct h; apply has_shape; eexists; (split; [reflexivity |]); trivial.
  cbn -[test_equal]. now rewrite (proj2 (test_equal_exact _ _ _)), all.
Qed.

Lemma generalised_sound tau T : (forall k index, kind_of (tau k index) = k) -> in_language T ->
  exists f, has_form f (code T) = true /\
    In f (if is_variable T then variable_forms (kind_of (subst tau T))
      else generalised (subst tau T)).
Proof.
  intros keeps_kinds.
  induction T as [k index | h Ss each |] using typelike_induction; intros member.
  - destruct (variable_has_form _ _ member) as (f & ? & ?). exists f. cbn [is_variable subst].
    now rewrite keeps_kinds.
  - cbn [is_variable subst generalised code]. set (places := map _ (map _ Ss)).
    enough (exists forms, In forms (choices places) /\
      all_pairs has_form forms (map code Ss) = true)
      as (forms & ? & ?) by eauto using has_applied_form, in_map.
    apply parts_in_language in member. subst places.
    induction each as [| T Ss first _ rest]; [exists []; cbn; auto |]. inversion_clear member.
    destruct first as (f & fitting & listed), rest as (forms & ? & ?); trivial.
    exists (f :: forms). cbn. rewrite fitting. split; [| assumption]. apply in_flat_map. exists f.
    split; [destruct (is_variable T) |]; auto using in_map with datatypes.
  - exists Whatever. cbn. auto.
Qed.
End Forms.

Hypothesis proper : is_proper_world W.
Variables (sigma : substitution) (goal : Prop) (env : unknown -> datum).
Hypothesis substituting : @is_substitution effects programs sigma.
Local Notation val := (value (interpret W sigma) env).
Local Notation holds := (holds effects programs goal val).
Local Notation is_refuted := (is_refuted effects programs goal val).

Lemma holds_member k t : holds (is_member k t) <-> is_a effects programs k (val t).
Proof. apply test_is_a_exact, proper. Qed.

Lemma one_of_forms t forms f :
  In f forms -> has_form val f (val t) = true -> is_refuted (none_of t forms).
Proof.
  intros member fitting all. unfold none_of in all. rewrite Forall_map, Forall_forall in all.
  apply all in member. cbn in member. congruence.
Qed.

Lemma refuted_member k denial :
  (forall T, env The_X = code T -> belongs effects programs k T -> is_refuted denial) ->
  is_refuted (is_member k x_term :: denial).
Proof.
  intros refuted [(T & ? & ?)%holds_member ?]%Forall_cons_iff. eapply refuted; eassumption.
Qed.

Lemma of_label_sound name forms :
  (forall l Ss, in_language (named l Ss) -> has_form val name (name_datum l) = true ->
     exists f, In f forms /\ has_form val f (code (named l Ss)) = true) ->
  is_refuted (of_label name forms).
Proof.
  intros covered. apply refuted_member.
  intros T coded [member kind] [named_so others]%Forall_cons_iff.
  read_holds. cbn [is_passed value] in named_so. rewrite coded in named_so.
  destruct (label_cases _ kind) as [[index ->] | (l & Ss & ->)]; [easy |].
  apply andb_prop in named_so as [_ [named_so _]%andb_prop].
  destruct (covered l Ss member named_so)
    as (f & listed%(distinct_keeps _ same_form_sound) & fitting).
  revert others. apply (one_of_forms _ _ f listed). cbn [value]. now rewrite coded.
Qed.

Lemma has_arguments l Ss :
  has_form val (with_arguments (map kind_of Ss)) (code (named l Ss)) = true.
Proof.
  apply has_shape. eexists. split; [reflexivity |]. cbn [all_pairs].
  now rewrite has_root by now rewrite !map_length.
Qed.

Lemma subst_root d : has_form val any_variable d = true \/
  exists root parts parts', d = Datum root parts /\ subst_datum sigma d = Datum root parts' /\
    length parts' = length parts.
Proof.
  destruct d as [[] [| ? [| ? []]]]; try (now left); right; do 3 eexists; repeat split;
    cbn; now rewrite map_length.
Qed.

Proposition truth_is_true used denial : denial_of used = Some denial -> is_refuted denial.
Proof.
  destruct used as [k | | l | | | number | k | root count | k]; unfold denial_of.
  - assert (k <> Typ -> is_refuted
      (is_member k x_term :: none_of x_term (root_forms k ++ variable_forms k))) as roots.
    { intros no_type. apply refuted_member. intros T coded member.
      destruct (member_has_root (interpret W sigma) env k T) as (f & listed & ?); trivial.
      apply (one_of_forms _ _ f listed). cbn [value]. now rewrite coded. }
    destruct k; try (intros [= <-]; now apply roots).
    destruct (has_variables _ _) eqn:none; intros [= <-]. apply refuted_member.
    intros T coded [member kind] variable%Forall_inv. read_holds. cbn [is_passed value] in variable.
    rewrite coded, variable_form in variable. destruct T; try easy.
    apply variable_is_polymorphic in member. cbn in kind. congruence.
  - destruct (shapes programs) as [all |] eqn:listed; intros [= <-]. apply of_label_sound.
    intros l Ss (_ & shaped & _)%head_takes _. eauto using has_arguments, in_map.
  - cbn. destruct (find _ _) as [[m shape] |] eqn:found; intros [= <-]. apply of_label_sound.
    apply find_some in found as [listed <-%Nat.eqb_eq].
    intros l Ss [shaped _]%head_takes [= ->]%test_equal_exact. rewrite <- (shaped _ listed).
    eauto using has_arguments, in_eq.
  - destruct (closed_scope programs) as [all |] eqn:closed;
      [| destruct (all_names programs) eqn:names];
      intros [= <-]; apply of_label_sound; intros l' Ss member _;
      destruct (head_takes _ _ _ _ member) as (_ & _ & instance & listed).
    + destruct (instance _ closed) as (tau & keeps_kinds & ?).
      destruct (generalised_sound (interpret W sigma) env _ _ keeps_kinds member) as (f & ? & ?).
      exists f. rewrite in_flat_map. eauto.
    + eexists. split; [apply in_map_iff; eauto |]. cbn -[test_equal].
      now rewrite (proj2 (test_equal_exact _ _ _)).
  - intros [= <-] [ordered%is_under_exact [different others]%Forall_cons_iff]%Forall_cons_iff.
    read_holds. rewrite <- not_true_iff_false, passed_same in different.
    revert others.
    cbn [value] in *.
    inversion ordered as [| l m listed x_is y_is | l m items _ x_is y_is]; [congruence | |].
    + apply orb_prop in listed as [?%Nat.eqb_eq | ([l' m'] & listed & same)%existsb_exists];
        [congruence |].
      apply andb_prop in same as [<-%Nat.eqb_eq <-%Nat.eqb_eq].
      eapply one_of_forms; [apply in_or_app; left; apply in_map_iff; now exists (l', m') |].
      apply test_equal_exact. cbn. now rewrite <- x_is, <- y_is.
    + eapply one_of_forms; [apply in_or_app; right; now left |]. cbn. now rewrite <- x_is, <- y_is.
  - intros found.
    replace denial with (is_member Eff x_term :: tl denial) by now injection found as <-.
    intros [member others]%Forall_cons_iff. revert others.
    apply (f_equal (option_map (@tl _))) in found.
    cbn [option_map tl] in found. remember (seq 0 _) as states. injection found as <-. subst states.
    eapply one_of_forms;
      [apply in_map_iff; eexists; split; [reflexivity | apply (state_is_listed W)] |].
    apply test_equal_exact. cbn in member |- *. now rewrite member.
  - destruct keeps_labels eqn:kept; intros [= <-]. apply refuted_member.
    intros T coded member denied%Forall_inv. revert denied.
    apply (not_both _ _ _ _ (is_member k _)), holds_member.
    cbn. rewrite coded, subst_code, is_a_code. auto using belongs_subst, keeps_labels_sound.
  - intros [= <-] [(after & after_is & <-)%rooted_exact others]%Forall_cons_iff. revert others.
    cbn in after_is.
    destruct (subst_root (env The_X)) as [variable | (other & parts & parts' & x_is & same & ?)].
    + apply (one_of_forms x_term [_; _] any_variable); auto with datatypes.
    + eapply (one_of_forms x_term [_; _]); [now left |]. apply rooted_exact. exists parts. cbn.
      split; congruence.
  - destruct (has_no_variables _) eqn:none; intros [= <-]. apply refuted_member.
    intros T coded [member _] denied%Forall_inv. revert denied.
    apply (not_both _ _ _ _ (Tested true _)), passed_same.
    cbn. rewrite coded, subst_code, subst_ground; eauto using ground_without_variables.
Qed.
End Truths.
