(* A finite model gives each effect a value. Equivalent effects have the same one. *)
Inductive table (A : Type) := Entry (a : A) | Rows (rows : list (table A)).
Arguments Entry {A}. Arguments Rows {A}.
Fixpoint lookup {A} (default : A) (t : table A) (keys : list nat) {struct keys} : A :=
  match t, keys with
  | Entry a, _ => a
  | Rows rows, k :: keys => lookup default (nth k rows (Entry default)) keys
  | _, [] => default
  end.

(* The keys of the tables are an operator, and then the values of its arguments. *)
Record model := Model { last_element : nat; tables : table nat }.
Definition elements (m : model) := seq 0 (S (last_element m)).
Definition operate (m : model) o vs := min (lookup 0 (tables m) (o :: vs)) (last_element m).
Definition value (m : model) := fold (fun o _ vs => operate m o vs).
Definition state (m : model) (vs : list nat) := interpret (operate m) (fun i => nth i vs 0).
Definition for_states (m : model) n f := forallb f (tuples (elements m) n).
Definition is_model (m : model) := forallb (fun p => well_formed (fst p) &&& well_formed (snd p) &&&
  for_states m (span p) (fun vs => state m vs (fst p) =? state m vs (snd p))) instances.

Lemma value_build m o xs : valid o xs -> value m (build o xs) = operate m o (map (value m) xs).
Proof. intros. unfold value. now rewrite fold_build. Qed.

Lemma value_element m e : In (value m e) (elements m).
Proof. destruct (build_view e) as (o & xs & V & ->). rewrite value_build by assumption. apply in_seq. unfold operate. lia. Qed.

Lemma for_states_ok m f xs : for_states m (length xs) f = true -> f (map (value m) xs) = true.
Proof. intros H. apply (every H), in_tuples, Forall_forall. intros. apply value_element. Qed.

Lemma value_eval m env : forall t, well_formed t = true ->
  value m (eval env t) = interpret (operate m) (fun i => value m (env i)) t.
Proof.
  apply formed_induction; [reflexivity|]. intros o ts V IH. cbn [interpret].
  rewrite value_build, map_map by now apply has_arity_valid. f_equal. now apply map_ext_Forall.
Qed.

Lemma nth_value m xs i : i < length xs -> nth i (map (value m) xs) 0 = value m (at_ xs i).
Proof. intros. rewrite (nth_indep _ 0 (value m empty)) by now rewrite map_length. apply map_nth. Qed.

Lemma state_ok m xs t : well_formed t = true -> width t <= length xs ->
  state m (map (value m) xs) t = value m (eval (at_ xs) t).
Proof.
  intros W L. rewrite value_eval by assumption. apply interpret_ext. intros i I.
  apply below_width in I. apply nth_value. lia.
Qed.

(* The variables of an equation may be taken from a list. *)
Lemma as_list env p : exists xs, length xs = span p /\
  eval env (fst p) = eval (at_ xs) (fst p) /\ eval env (snd p) = eval (at_ xs) (snd p).
Proof.
  exists (map env (seq 0 (span p))). rewrite map_length, seq_length. split; [reflexivity|]. unfold span.
  split; apply interpret_ext; intros i I; apply below_width in I; symmetry; apply nth_map_seq; lia.
Qed.

Lemma instance_formed m p : is_model m = true -> In p instances -> well_formed (fst p) = true /\ well_formed (snd p) = true.
Proof. intros M I. apply (every M) in I. now split_tests. Qed.

Lemma value_equiv m : is_model m = true -> forall a b, equiv a b -> value m a = value m b.
Proof.
  intros M. apply equiv_induction; try congruence.
  - intros o xs x y ys V _ E. rewrite !value_build by eauto using valid_other. rewrite !map_app. cbn [map]. now rewrite E.
  - intros p env I. apply (every M) in I. split_tests. destruct (as_list env p) as (xs & L & -> & ->).
    rewrite <- L in I0. apply for_states_ok, Nat.eqb_eq in I0. unfold span in L. now rewrite <- !state_ok by (assumption || lia).
Qed.
