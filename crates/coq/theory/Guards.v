(* What the guards of an equation and the language say of an instance, after a substitution. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Nests Substitution Kinding Patterns Solver Cases.
From Eacheck Require Import Templates Labels Rigid.
Import ListNotations.

(* Without sublabels this is an equation, which the solver likes better. *)
Definition ask_below (order : list (nat * nat)) := match order with [] => Equal | _ => Below end.

Lemma answer_below order env p q :
  answer_to order env (ask_below order p q) = is_pattern_below order (fill env p) (fill env q).
Proof.
  destruct order; [| reflexivity]. apply eq_true_iff_eq. cbn [ask_below answer_to].
  rewrite pattern_below_cases. destruct (is_same_spec (fill env p) (fill env q)) as [| other].
  - tauto.
  - split; [easy |]. intros [| (l & m & lower & upper & [->%Nat.eqb_eq |]%orb_true_iff)];
      (easy || congruence).
Qed.

Definition is_label_pattern (p : pattern) :=
  match p with label_pattern _ _ => true | _ => false end.

Lemma label_pattern_is_named env p L :
  is_label_pattern p = true -> fill env p = encode L -> exists l Ss, L = named l Ss.
Proof. destruct p as [| []]; try easy. destruct L as [| [] |]; (easy || eauto). Qed.

Section Guards.
Variables (effects : algebra) (programs : language) (one : equation).
Local Notation order := (sublabels effects).

Definition places : list template := flat_map subtemplates (sides (says one)).

Definition kinds_in (ts : list template) (Ks : list kind) : list (nat * kind) :=
  flat_map (fun pair => match pair with (Value_at i, k) => [(i, k)] | _ => [] end) (combine ts Ks).

(* The kinds of the variables, by their places and by the guards. *)
Definition known_kinds : list (nat * kind) :=
  kinds_in (sides (says one)) (map (fun _ => Eff) (sides (says one))) ++
  flat_map (fun t => match t with
    | Built (Constructor F) ts => kinds_in ts (nth F (constructors effects) [])
    | _ => []
    end) places ++
  flat_map (fun g => match g with Has_kind i k => [(i, k)] | _ => [] end) (guards one).

(* The variable stands in a side, and has such a kind. *)
Definition is_of_kind (test : kind -> bool) (i : nat) : bool :=
  existsb (fun t => match t with Value_at j => j =? i | _ => false end) places &&
  existsb (fun known => (fst known =? i) && test (snd known)) known_kinds.

Definition is_label_variable := is_of_kind (fun k => match k with Lab => true | _ => false end).

Definition variable_pattern (i : nat) : pattern :=
  if is_label_variable i then unknown_label (The_Value i) else Unknown (The_Value i) [].

Local Notation pattern_of := (pattern_of variable_pattern).

Definition is_rigid_in (known : knowledge) (p : pattern) :=
  is_rigid programs (resolve (solved known) p).

Definition is_no_variable (i : nat) : bool :=
  existsb (fun g => match g with Is_variable false j => j =? i | _ => false end) (guards one).

Definition had_ground_arguments (known : knowledge) (arguments : pattern) : bool :=
  has_plain_arguments programs || is_rigid_in known arguments.

Definition was_ground_value (known : knowledge) (i : nat) : bool :=
  is_of_kind (fun k => is_plain programs k || has_no_variables programs
                       || is_rigid_in known (variable_pattern i)) i ||
  is_label_variable i && is_no_variable i &&
    had_ground_arguments known (its_arguments (The_Value i)).

Definition was_ground_list (known : knowledge) (i : nat) : bool :=
  existsb (fun t => match t with Open_label _ j => j =? i | _ => false end) places &&
  had_ground_arguments known (Unknown (The_List i) []).

Fixpoint was_ground (known : knowledge) (t : template) : bool :=
  match t with
  | Value_at i => was_ground_value known i
  | Open_label _ i => was_ground_list known i
  | Closed_label _ ts | Built _ ts => forallb (was_ground known) ts
  end.

Definition of_guard (g : guard) : list restriction :=
  let names t u := ask_below order (part 0 (pattern_of t)) (part 0 (pattern_of u)) in
  let arguments t u := Equal (part 1 (pattern_of t)) (part 1 (pattern_of u)) in
  let if_ground t u options :=
    {| applies known := was_ground known t && was_ground known u; options := options |} in
  match g with
  | Are_same true t u => [always [(Equal (pattern_of t) (pattern_of u), true)]]
  | Are_same false t u => [if_ground t u [(Equal (pattern_of t) (pattern_of u), false)]]
  | Is_sublabel true t u => [always [(names t u, true)]; always [(arguments t u, true)]]
  | Is_sublabel false t u =>
      if is_label_pattern (pattern_of t) && is_label_pattern (pattern_of u)
      then [if_ground t u [(names t u, false); (arguments t u, false)]] else []
  | Is_name_below is_so lower upper =>
      [always [(ask_below order (pattern_of_name lower) (pattern_of_name upper), is_so)]]
  | Is_variable true i =>
      let is_never := is_of_kind (fun k => negb (has_variables programs k)) i in
      [{| applies known := is_never || was_ground_value known i; options := [] |}]
  | Is_one_variable i => [{| applies known := was_ground_list known i; options := [] |}]
  | Is_variable false _ | Has_kind _ _ => []
  end.

Definition of_equation : list restriction :=
  flat_map of_guard (guards one) ++
  flat_map (of_language programs)
    (nodup pattern_eq_dec (filter is_label_pattern (map pattern_of places))).

(** They are true of each well-kinded instance, under each admissible substitution. *)

Variables (b : binding) (theta : substitution) (L : typelike).
Local Notation in_language := (in_language effects programs).
Local Notation belongs := (belongs effects programs).
Local Notation env := (environment_of L (substituted theta b)).

Hypothesis admissible : is_admissible programs theta.
Hypothesis sides_are_kinded : forall t, In t (sides (says one)) -> belongs Eff (instance b t).
Hypothesis guards_hold : forall g, In g (guards one) -> is_true_guard order b g.

Lemma place_in_language t : In t places -> in_language (instance b t).
Proof.
  intros (side & [well_kinded _]%sides_are_kinded & member)%in_flat_map. revert well_kinded member.
  induction side as [| | ? ts each | ? ts each] using template_induction;
    intros well_kinded [<- | member]; eauto; try easy;
    apply in_flat_map in member as (inner & within & member);
    apply parts_in_language in well_kinded; rewrite Forall_map in well_kinded;
    rewrite Forall_forall in each, well_kinded; eauto.
Qed.

Lemma kinds_in_sound ts Ks i k : map kind_of (map (instance b) ts) = Ks ->
  In (i, k) (kinds_in ts Ks) -> kind_of (value_at b i) = k.
Proof.
  intros <-. induction ts as [| t ts rest]; [easy |]. intros [first | later]%in_app_or; [| auto].
  destruct t; try easy. now destruct first as [[= <- <-] | []].
Qed.

Lemma known_kinds_sound i k : In (i, k) known_kinds -> kind_of (value_at b i) = k.
Proof.
  intros [side | [placed | guarded]%in_app_or]%in_app_or.
  - revert side. apply kinds_in_sound. rewrite map_map. apply map_ext_in, sides_are_kinded.
  - apply in_flat_map in placed as (t & well_kinded%place_in_language & member).
    destruct t as [| | | [| F | | |] ts]; try easy. revert member. apply kinds_in_sound.
    symmetry. exact (nth_error_nth _ _ _ (head_takes _ _ _ _ well_kinded)).
  - apply in_flat_map in guarded as ([] & holding%guards_hold & member); try easy.
    now destruct member as [[= <- <-] | []].
Qed.

Lemma is_of_kind_sound test i : is_of_kind test i = true ->
  exists k, belongs k (value_at b i) /\ test k = true.
Proof.
  intros [(t & place & same)%existsb_exists ([j k] & known & passes)%existsb_exists]%andb_true_iff.
  destruct t as [i' | | |]; try easy. apply Nat.eqb_eq in same as ->.
  apply andb_true_iff in passes as [same%Nat.eqb_eq passes]. cbn in same. subst j.
  apply place_in_language in place. apply known_kinds_sound in known. now exists k.
Qed.

Lemma label_variable_is_kinded i : is_label_variable i = true -> belongs Lab (value_at b i).
Proof. now intros ([] & ? & ?)%is_of_kind_sound. Qed.

Lemma variables_stand : stands_for variable_pattern L (substituted theta b).
Proof.
  intros i. unfold variable_pattern. destruct (is_label_variable i) eqn:label; [| reflexivity].
  apply label_variable_is_kinded, (admissible_label _ _ theta) in label; try assumption.
  destruct label as [(l & Ss & same) _]. cbn. now rewrite same.
Qed.

Lemma fill_template t : fill env (pattern_of t) = encode (subst theta (instance b t)).
Proof. rewrite subst_instance. apply fill_pattern_of, variables_stand. Qed.

Section Known.
Variable known : knowledge.
Hypothesis agreeing : agrees_with order env known.

Lemma rigid_in_sound p : is_rigid_in known p = true -> is_rigid programs (fill env p) = true.
Proof. intros rigid%(rigid_fill _ env). now rewrite fill_resolve in rigid by apply agreeing. Qed.

Lemma ground_arguments_sound p l Ss : in_language (named l Ss) ->
  fill env p = Node Of_Arguments (map encode (map (subst theta) Ss)) ->
  had_ground_arguments known p = true -> forallb is_ground Ss = true.
Proof.
  intros well_kinded stands checked.
  apply (rigid_arguments_were_ground _ _ theta (proj1 admissible) _ _ well_kinded).
  apply orb_true_iff in checked as [-> | rigid%rigid_in_sound]; [reflexivity |].
  rewrite stands in rigid. auto with bool.
Qed.

Lemma ground_value_sound i : was_ground_value known i = true -> is_ground (value_at b i) = true.
Proof.
  intros [(k & [well_kinded <-] & reason)%is_of_kind_sound | no_variable]%orb_true_iff.
  - rewrite !orb_true_iff in reason. destruct reason as [[plain | none] | rigid%rigid_in_sound].
    + eauto using plain_is_ground.
    + eauto using ground_without_variables.
    + rewrite variables_stand in rigid.
      apply (rigid_was_ground effects programs theta (proj1 admissible)); eauto.
  - rewrite !andb_true_iff in no_variable.
    destruct no_variable as [[[label kind]%label_variable_is_kinded guarded] arguments].
    apply existsb_exists in guarded as ([| | | [] j | |] & holding%guards_hold & same); try easy.
    apply Nat.eqb_eq in same as ->. cbn in holding.
    destruct (label_cases _ kind) as [[index value] | (l & Ss & value)];
      rewrite value in *; [easy |].
    refine (ground_arguments_sound _ _ _ label _ arguments). cbn. now rewrite value.
Qed.

Lemma ground_list_sound i : was_ground_list known i = true ->
  forallb is_ground (list_at b i) = true.
Proof.
  intros [(t & well_kinded%place_in_language & same)%existsb_exists arguments]%andb_true_iff.
  destruct t; try easy. apply Nat.eqb_eq in same as ->.
  now refine (ground_arguments_sound _ _ _ well_kinded _ arguments).
Qed.

Lemma was_ground_sound t : was_ground known t = true ->
  fill env (pattern_of t) = encode (instance b t).
Proof.
  intros checked. rewrite fill_template, subst_ground; [reflexivity |]. revert checked.
  induction t as [| | ? ts each | ? ts each] using template_induction;
    [apply ground_value_sound | apply ground_list_sound | |];
    cbn; rewrite Forall_forall in each; rewrite !forallb_forall;
    intros all ? (? & <- & ?)%in_map_iff; auto.
Qed.
End Known.

Lemma sublabel_survives M N : sublabel order M N ->
  let at_ place T := part place (encode (subst theta T)) in
  is_pattern_below order (at_ 0 M) (at_ 0 N) = true /\ is_same (at_ 1 M) (at_ 1 N) = true.
Proof.
  intros [<- | (l & m & Ss & -> & -> & ordered)]; split; try apply is_same_refl; [| assumption].
  apply pattern_below_cases. now left.
Qed.

Lemma guard_is_kept g : is_true_guard order b g -> Forall (is_kept order env) (of_guard g).
Proof.
  destruct g as [[] t u | [] t u | is_so lower upper | [] i | i |]; intros holding; cbn in holding;
    cbn [of_guard]; try destruct (_ && _) eqn:labels; repeat apply Forall_cons;
      try apply Forall_nil;
    intros known agreeing applying; cbn [applies options always] in *;
    rewrite ?Exists_cons; unfold is_true_of; cbn [fst snd]; rewrite ?answer_below;
    cbn [answer_to]; rewrite ?fill_part.
  - left. rewrite !fill_template, holding. apply is_same_refl.
  - apply andb_true_iff in applying as [first second]. left.
    rewrite !(was_ground_sound known) by assumption.
    now destruct (is_same_spec (encode (instance b t)) (encode (instance b u)))
      as [?%encode_injective |].
  - left. rewrite !fill_template. now apply sublabel_survives.
  - left. rewrite !fill_template. now apply sublabel_survives.
  - apply andb_true_iff in labels as [lower upper].
    apply andb_true_iff in applying
      as [first%(was_ground_sound _ agreeing) second%(was_ground_sound _ agreeing)].
    rewrite first, second.
    destruct (label_pattern_is_named _ _ _ lower first) as (l & Ss & lower_is).
    destruct (label_pattern_is_named _ _ _ upper second) as (m & Ts & upper_is).
    rewrite lower_is, upper_is in *. cbn -[is_same].
    destruct (is_below order l m) eqn:ordered; [| auto].
    right. left. apply not_true_is_false. intros <-%same_arguments_pattern.
    destruct holding. right. eauto 6.
  - left. now rewrite !fill_pattern_of_name.
  - apply orb_true_iff in applying as [(k & [well_kinded <-] & never)%is_of_kind_sound | ground].
    + destruct (value_at b i); try easy. cbn in never.
      now erewrite variable_is_polymorphic in never by eassumption.
    + apply ground_value_sound in ground; [now destruct (value_at b i) | assumption].
  - apply ground_list_sound in applying; [| assumption]. now destruct (list_at b i) as [| [] []].
Qed.

Proposition equation_is_kept : Forall (is_kept order env) of_equation.
Proof.
  apply Forall_app. split; apply Forall_flat_map, Forall_forall; [auto using guard_is_kept |].
  intros p [(t & <- & well_kinded%place_in_language)%in_map_iff label]%nodup_In%filter_In.
  apply (language_is_kept _ _ _ _ _ (fill_template t)), (admissible_label effects); trivial.
  destruct (label_pattern_is_named _ _ _ label (fill_template t)) as (l & Ss & value).
  split; [assumption |].
  destruct (instance b t) as [k' index | [] |]; try easy.
  cbn in *. now rewrite <- (proj1 admissible k' index), value.
Qed.
End Guards.
