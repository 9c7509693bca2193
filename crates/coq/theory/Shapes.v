(* Which terms are known to be in the language, and of which kinds. *)
From Coq Require Import List Bool Arith.
From Eacheck Require Import Typelikes Calculus Substitution Kinding KindCheck Membership Solver.
From Eacheck Require Import Datums Terms.
Import ListNotations.

Definition head_and_parts (t : term) : option (head * list term) :=
  match t with
  | label_term (name_term l) (Term Tag_List parts) => Some (Label l, parts)
  | Term (Tag_Head (Label _)) _ => None
  | Term (Tag_Head h) parts => Some (h, parts)
  | _ => None
  end.

Lemma head_and_parts_sound t h parts :
  head_and_parts t = Some (h, parts) -> t = applied_term h parts.
Proof.
  unfold head_and_parts.
  repeat match goal with |- match ?x with _ => _ end = _ -> _ => destruct x; try discriminate end;
    now intros [= <- <-].
Qed.

Definition is_variable_term (t : term) :=
  match t with Term Tag_Variable _ => true | _ => false end.

(* T with one variable for all of its own, as a typelike and as a term. It keeps no binder. *)
Fixpoint with_variable (k : kind) (index : nat) (T : typelike) : typelike :=
  match T with Apply h Ss => Apply h (map (with_variable k index) Ss) | _ => Var k index end.

Fixpoint with_variable_term (variable : term) (T : typelike) : term :=
  match T with
  | Apply h Ss => applied_term h (map (with_variable_term variable) Ss)
  | _ => variable
  end.

(* A guess at the typelike that t stands for, but for its variables. *)
Fixpoint sketch (t : term) : datum :=
  match t with
  | Term Tag_Variable _ => variable_datum Typ 0
  | Term root parts => Datum root (map sketch parts)
  | _ => undefined
  end.

Section Shapes.
Variables (effects : algebra) (programs : language).

(* The kinds that a head gives to its arguments. *)
Definition forced_shape (h : head) (parts : list term) : option (list kind) :=
  match h with
  | Label l => option_map snd (find (fun entry => fst entry =? l) (listed_names programs))
  | Constructor F => nth_error (constructors effects) F
  | Data _ => Some (map (fun _ => Typ) parts)
  | Constant _ _ => Some []
  | Arrow => None
  end.

Definition is_recorded (members : list (kind * term)) (k : kind) (t : term) : bool :=
  some (fun '(k', u) => same_kind k k' &&> same_term t u) members.

(* Adds a member of the language, with all its parts whose kinds are known. *)
Fixpoint enrol (fuel : nat) (members : list (kind * term)) (new : kind * term) :=
  if is_recorded members (fst new) (snd new) then members else
  match fuel, head_and_parts (snd new) with
  | S fuel, Some (h, parts) =>
      match forced_shape h parts with
      | Some Ks => fold_left (enrol fuel) (combine Ks parts) (new :: members)
      | None => new :: members
      end
  | _, _ => new :: members
  end.

(* The kinds of arguments from which the head always builds a member. *)
Definition open_shapes (h : head) (parts : list term) : list (list kind) :=
  filter (fun Ks => test_head effects programs h (map (fun k => Var k 0) Ks))
    match forced_shape h parts, shapes programs with
    | Some Ks, _ => [Ks]
    | None, Some all => all
    | None, None => []
    end.

(* t has just one variable, which is a member, and it is in the language whichever that is. *)
Definition is_generalised (members : list (kind * term)) (k : kind) (t : term) : bool :=
  let T := decode (sketch t) in
  some (fun '(k', variable) =>
    is_variable_term variable &&> same_term t (with_variable_term variable T) &&>
    test_belongs effects programs k (with_variable k' 0 T)) members.

Fixpoint is_built (fuel : nat) (members : list (kind * term)) (k : kind) (t : term) : bool :=
  is_recorded members k t ||>
  match fuel, head_and_parts t with
  | S fuel, Some (h, parts) =>
      same_kind (kind_of (Apply h [])) k &&>
      match h, closed_scope programs with
      | Label _, Some all =>
          some (fun L => same_term t (quote (code L)) &&> test_belongs effects programs k L) all ||>
          is_generalised members k t
      | _, _ => some (fun Ks => all_pairs (is_built fuel members) Ks parts) (open_shapes h parts)
      end
  | _, _ => false
  end.

Fixpoint has_undefined (t : term) : bool :=
  match t with
  | Term Tag_Undefined _ => true
  | Term _ parts => some has_undefined parts
  | _ => false
  end.

Variables (I : interpretation) (env : unknown -> datum).
Local Notation val := (value I env).
Local Notation is_a := (is_a effects programs).

Definition are_members : list (kind * term) -> Prop := Forall (fun '(k, t) => is_a k (val t)).

Lemma members_pairwise Ks parts :
  Forall2 is_a Ks (map val parts) -> are_members (combine Ks parts).
Proof.
  revert Ks. induction parts as [| t parts rest]; intros Ks all; inversion_clear all; constructor;
    [assumption |].
  now apply rest.
Qed.

Lemma forced_shape_sound k h parts Ks : is_a k (val (applied_term h parts)) ->
  forced_shape h parts = Some Ks -> Forall2 is_a Ks (map val parts).
Proof.
  rewrite value_applied. intros (T & coded & member & _) forced. symmetry in coded.
  apply code_is_applied in coded as (Ss & -> & coded). apply all_are. exists Ss.
  repeat split; [assumption | | exact (parts_in_language _ _ _ _ member)].
  apply head_takes in member. destruct h; cbn in *; try congruence.
  - destruct (find _ _) as [[m shape] |] eqn:found; [injection forced as <- | easy].
    apply find_some in found as [listed <-%Nat.eqb_eq]. now apply member.
  - apply (f_equal (map (fun _ => Typ))) in coded. rewrite !map_map in coded. congruence.
  - destruct member as [-> _]. cbn. congruence.
Qed.

Lemma enrol_sound fuel : forall members k t,
  are_members members -> is_a k (val t) -> are_members (enrol fuel members (k, t)).
Proof.
  induction fuel as [| fuel deeper]; intros members k t old new; cbn [enrol fst snd];
    destruct (is_recorded members k t); trivial;
    assert (more : are_members ((k, t) :: members)) by (now constructor); trivial.
  destruct (head_and_parts t) as [[h parts] |] eqn:view; trivial.
  destruct (forced_shape h parts) as [Ks |] eqn:forced; trivial.
  rewrite (head_and_parts_sound _ _ _ view) in new.
  apply (forced_shape_sound _ _ _ _ new), members_pairwise in forced.
  revert more. generalize ((k, t) :: members). induction forced as [| []]; cbn [fold_left]; auto.
Qed.

Lemma open_shapes_sound h parts Ks ds : In Ks (open_shapes h parts) ->
  (forall l, h = Label l -> closed_scope programs = None) ->
  Forall2 is_a Ks ds -> is_a (kind_of (Apply h [])) (applied h ds).
Proof.
  intros [_ fit%test_head_takes]%filter_In open (Ss & -> & <- & members)%all_are.
  exists (Apply h Ss). split; [reflexivity |].
  split; [constructor; [| assumption] | now destruct h].
  destruct h; cbn in *; unfold has_label in *; rewrite ?(open _ eq_refl), ?map_map in *; trivial.
  - repeat split; try apply fit. easy.
  - now destruct Ss.
Qed.

Lemma any_variable_will_do k index T : in_language effects programs (with_variable k 0 T) ->
  in_language effects programs (with_variable k index T).
Proof.
  assert (instances : forall sigma U,
    subst (fun k _ => sigma k 0) (with_variable k index U) = subst sigma (with_variable k 0 U)).
  { intros sigma U. induction U using typelike_induction; cbn; f_equal.
    rewrite !map_map. now apply map_ext_Forall. }
  induction T as [| h Ss each |] using typelike_induction; cbn; intros member;
    try (constructor; exact (variable_in_language _ _ _ _ member)).
  assert (kinds : map kind_of (map (with_variable k index) Ss) =
                  map kind_of (map (with_variable k 0) Ss)).
  { rewrite !map_map. apply map_ext. now intros [| [] |]. }
  inversion_clear member as [| ? ? fit parts |]. constructor.
  - destruct h as [l | | | |]; cbn in *; unfold has_label in *; rewrite ?kinds; trivial.
    + repeat split; try apply fit. intros all closed.
      destruct (proj1 (proj2 (proj2 fit)) all closed) as (sigma & keeps_kinds & listed).
      exists (fun k _ => sigma k 0). split; [auto |].
      exact (eq_ind_r (fun L => In L all) listed (instances sigma (named l Ss))).
    + now rewrite fit, !map_map.
    + now destruct Ss.
  - rewrite Forall_map, Forall_forall in *. auto.
Qed.

Lemma is_generalised_sound members k t :
  are_members members -> is_generalised members k t = true -> is_a k (val t).
Proof.
  unfold is_generalised. generalize (decode (sketch t)).
  intros T sound ([k' variable] & recorded & tested)%some_exact.
  apply andb_prop in tested as [[root ->%same_term_sound]%andb_prop [member <-]%test_belongs_sound].
  destruct (proj1 (Forall_forall _ _) sound _ recorded) as (V & coded & _ & <-).
  assert (exists k' index, V = Var k' index) as (k' & index & ->).
  { destruct variable as [| [] |]; try easy. destruct V as [| [] |]; (easy || eauto). }
  exists (with_variable k' index T).
  split; [| split; [now apply any_variable_will_do | now destruct T as [| [] |]]].
  clear member. induction T using typelike_induction; trivial.
  cbn. rewrite value_applied, !map_map. f_equal. now apply map_ext_Forall.
Qed.

Lemma is_built_sound members : are_members members ->
  forall fuel k t, is_built fuel members k t = true -> is_a k (val t).
Proof.
  intros sound. assert (recorded : forall k t, is_recorded members k t = true -> is_a k (val t)).
  { intros k t ([k' u] & member & [<-%same_kind_exact <-%same_term_sound]%andb_prop)%some_exact.
    exact (proj1 (Forall_forall _ _) sound _ member). }
  induction fuel as [| fuel deeper]; intros k t; cbn [is_built];
    destruct (is_recorded members k t) eqn:found; auto; [easy | intros built].
  destruct (head_and_parts t) as [[h parts] |] eqn:view; [| easy].
  apply andb_prop in built as [<-%same_kind_exact built].
  assert (by_shape : (forall l, h = Label l -> closed_scope programs = None) ->
    some (fun Ks => all_pairs (is_built fuel members) Ks parts) (open_shapes h parts) = true ->
    is_a (kind_of (Apply h [])) (val t)).
  { intros open (Ks & shape & all%all_pairs_exact)%some_exact.
    rewrite (head_and_parts_sound _ _ _ view), value_applied.
    apply (open_shapes_sound _ _ _ _ shape open). clear - all deeper.
    induction all; constructor; auto. }
  destruct h; try now apply by_shape. destruct (closed_scope programs); [| now apply by_shape].
  apply orb_prop in built as [built | built]; [| now apply (is_generalised_sound members)].
  apply some_exact in built as (L & _ & [->%same_term_sound ?%test_belongs_sound]%andb_prop).
  rewrite value_quote. now exists L.
Qed.

Lemma has_undefined_sound k t : has_undefined t = true -> ~ is_a k (val t).
Proof.
  intros found (T & coded & _). pose proof (code_is_defined T) as defined.
  rewrite <- coded in defined. clear coded. revert found defined.
  induction t as [| root parts each |] using term_induction; try easy.
  rewrite Forall_forall in each.
  destruct root; try easy; intros (part & member & found)%some_exact defined;
    apply (each part member found), (proj1 (forallb_forall _ _) defined), in_map, member.
Qed.
End Shapes.
