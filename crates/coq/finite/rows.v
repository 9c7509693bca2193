(* Rows with a partial concatenation. A cell is an operator with one argument. *)
Definition alone (g : nat) := build g [empty].
Notation put g := (concat (alone g)).
Definition puts (gs : list nat) (z : option eff) := fold_right (fun g z => bind z (put g)) z gs.
Definition wraps (gs : list nat) (z : option eff) := fold_right (fun g => option_map (fun x => build g [x])) z gs.
Definition Puts (gs : list nat) (t : tree) := fold_right (fun g => Call (quote (alone g))) t gs.
Definition is_cell g := has_arity g 1.
Definition is_zero (e : eff) := root e =? root empty.

(* A row is some cells around an end. *)
Fixpoint cells_of (t : tree) := match t with App g [t] => if is_cell g then g :: cells_of t else [] | _ => [] end.
Fixpoint end_of (t : tree) := match t with App g [u] => if is_cell g then end_of u else t | _ => t end.
Definition has_cells (t : tree) := match cells_of t with [] => false | _ => true end.
Definition case_of g o n := reduce (Call (quote (alone g)) (generic o n)).

Lemma cell_valid g x : is_cell g = true -> valid g [x].
Proof. apply (has_arity_valid g (fun x => x) [x]). Qed.

Lemma row_ok env t : result env t = wraps (cells_of t) (result env (end_of t)) /\ forallb is_cell (cells_of t) = true.
Proof.
  induction t as [|g [|t []] IH] using tree_induction; try easy. cbn [cells_of end_of].
  destruct (is_cell g) eqn:C; [|easy]. apply Forall_inv in IH as [E F]. cbn [forallb wraps fold_right]. rewrite C.
  split; [|assumption]. fold (wraps (cells_of t) (result env (end_of t))). rewrite <- E. cbn [interpret map].
  unfold attempt_with at 1. cbn [length]. unfold is_cell in C. rewrite C. now destruct (result env t).
Qed.

Lemma result_puts env gs t : result env (Puts gs t) = puts gs (result env t).
Proof. induction gs as [|g gs IH]; [reflexivity|]. unfold Puts, puts in *. cbn [fold_right]. now rewrite result_call, result_quote, IH. Qed.

Lemma puts_none gs : puts gs None = None.
Proof. induction gs as [|g gs IH]; [reflexivity|]. unfold puts in *. cbn [fold_right]. now rewrite IH. Qed.

Definition is_nil o := o =? root empty.
Definition unfolds_as_rows (k : toolkit) :=
  has_goal (exact_goals k) false (Call (Var 0) (quote empty)) (Var 0) &&&
  has_goal (exact_goals k) false (Call (quote empty) (Var 0)) (Var 0) &&&
  has_arity (root empty) 0 &&& same (quote empty) (App (root empty) []) &&&
  for_each_operator (fun o n => (n <=? 1) &&& (is_nil o ||| for_each_operator (fun o' n' => is_nil o' |||
    let b := on (generic o' n') (Var 1) in
    has_goal (exact_goals k) false (Call (generic o n) b) (if n =? 1 then Puts [o] (Call (Var 0) b) else Undefined)))).
Definition recurses (k : toolkit) g := respects k (alone g) &&& for_each_operator (fun o n =>
  let r := case_of g o n in
  is_nil o ||| (same r Undefined ||| ((n =? 1) &&& has_cells r &&& (same (end_of r) (Var 0) ||| same (end_of r) (Puts [g] (Var 0)))))).
Definition for_each_cell f := for_each_operator (fun g n => negb (n =? 1) ||| f g).
Definition are_rows (k : toolkit) := is_sound k &&& unfolds_as_rows k &&& for_each_cell (recurses k).

Lemma for_each_cell_ok f g : is_cell g = true -> for_each_cell f = true -> f g = true.
Proof. unfold for_each_cell. intros C H. now at_operator (cell_valid g empty C) H. Qed.

Ltac at_cell C H := apply (for_each_cell_ok _ _ C) in H; cbv beta zeta in H.

Section Rows.
  Context (k : toolkit).
  Context (rows : are_rows k = true).
  Ltac open_rows := pose proof rows as R; unfold are_rows, unfolds_as_rows in R; split_tests.

  Lemma rows_sound : is_sound k = true.
  Proof. open_rows. assumption. Qed.

  Lemma rows_unit a : concat a empty = Some a /\ concat empty a = Some a.
  Proof.
    open_rows. apply (exact_goal_ok k _ _ (fun _ => a) R) in R1, R5. rewrite result_call, result_quote in R1, R5.
    split; assumption.
  Qed.

  Lemma zero_ok e : is_zero e = true -> e = empty.
  Proof.
    open_rows. destruct (build_view e) as (o & xs & V & ->). unfold is_zero. rewrite root_build by assumption.
    intros H. apply Nat.eqb_eq in H as ->. apply (has_arity_valid _ (fun x => x) []) in R4. apply same_ok in R3.
    destruct xs; [|unfold valid in *; cbn [map length] in *; congruence]. now rewrite <- (eval_quote (at_ []) empty) at 2; rewrite R3.
  Qed.

  Lemma cell_not_zero g x : is_cell g = true -> is_zero (build g [x]) = false.
  Proof.
    open_rows. intros C. unfold is_zero. rewrite root_build by now apply cell_valid.
    destruct (Nat.eqb_spec g (root empty)) as [->|]; [|reflexivity]. unfold is_cell, has_arity in *.
    now destruct (nth_error _ _) as [[]|].
  Qed.

  Lemma few_arguments o xs : valid o xs -> xs = [] \/ exists x, xs = [x] /\ is_cell o = true.
  Proof.
    open_rows. intros V. at_operator V R2. split_tests.
    clear - V R2. destruct xs as [|x []]; [auto| |easy]. right. exists x. unfold is_cell, has_arity. now rewrite V.
  Qed.

  Lemma concat_row o xs b : valid o xs -> is_zero (build o xs) = false -> is_zero b = false ->
    concat (build o xs) b = match xs with [a] => puts [o] (concat a b) | _ => None end.
  Proof.
    intros V. destruct (build_view b) as (o' & ys & V' & ->). unfold is_zero. rewrite !root_build by assumption.
    intros N N'. open_rows. at_operator V R2. split_tests. unfold is_nil in R6. rewrite N in R6.
    at_operator V' R6. rewrite N' in R6. cbv zeta in R6.
    apply (exact_goal_ok k _ _ (at_ [at_ xs 0; at_ ys 0]) R) in R6.
    assert (G : forall o xs, valid o xs -> forall env, env 0 = Some (at_ xs 0) ->
      interpret attempt env (generic o (length xs)) = Some (build o xs)).
    { intros p zs W env E. rewrite <- (result_generic p zs [] W).
      destruct (few_arguments _ _ W) as [->|(z & -> & _)]; cbn [generic length seq map interpret]; now rewrite ?E. }
    assert (B : result (at_ [at_ xs 0; at_ ys 0]) (on (generic o' (length ys)) (Var 1)) = Some (build o' ys)).
    { unfold on. rewrite interpret_fill. now apply G. }
    rewrite result_call, B, G in R6 by easy. cbn [bind] in R6. rewrite R6.
    destruct xs as [|a []]; try reflexivity. cbn [length Nat.eqb]. now rewrite result_puts, result_call, B.
  Qed.

  Lemma concat_wraps gs z c : forallb is_cell gs = true -> is_zero c = false ->
    bind (wraps gs z) (fun x => concat x c) = puts gs (bind z (fun x => concat x c)).
  Proof.
    intros F N. induction gs as [|g gs IH]; [reflexivity|]. apply andb_prop in F as [C F]. unfold wraps, puts in *.
    cbn [fold_right]. rewrite <- (IH F). destruct (fold_right _ z gs) as [x|]; [|reflexivity].
    apply concat_row; auto using cell_valid, cell_not_zero.
  Qed.

  Lemma puts_agree gs y z : forallb is_cell gs = true -> agree y z -> agree (puts gs y) (puts gs z).
  Proof.
    intros F A. induction gs as [|g gs IH]; [assumption|]. apply andb_prop in F as [C F]. specialize (IH F).
    unfold puts in *. cbn [fold_right]. destruct (fold_right _ y gs), (fold_right _ z gs); try easy.
    open_rows. at_cell C R0. unfold recurses in R0. split_tests. now apply (respects_ok k).
  Qed.

  Lemma put_agree g y z : is_cell g = true -> agree y z -> agree (puts [g] y) (puts [g] z).
  Proof. intros C. apply puts_agree. cbn [forallb]. now rewrite C. Qed.

  Lemma put_case g o xs : is_cell g = true -> valid o xs -> is_zero (build o xs) = false ->
    let r := case_of g o (length xs) in put g (build o xs) = result (at_ xs) r /\
    (r = Undefined \/ length xs = 1 /\ has_cells r = true /\ (end_of r = Var 0 \/ end_of r = Puts [g] (Var 0))).
  Proof.
    intros C V N r. split.
    { pose proof (result_generic o xs [] V) as G. rewrite app_nil_r in G. unfold r, case_of. now rewrite reduce_ok, result_call, result_quote, G. }
    open_rows. at_cell C R0. unfold recurses in R0. split_tests.
    at_operator V R6. unfold is_zero in N. rewrite root_build in N by assumption.
    unfold is_nil in R6. rewrite N in R6. cbv zeta in R6. fold r in R6. either R6; [auto using same_ok|]. split_tests.
    apply Nat.eqb_eq in R6. either R7; auto 6 using same_ok.
  Qed.

  Lemma concat_not_zero b c e : is_zero b = false -> is_zero c = false -> concat b c = Some e -> is_zero e = false.
  Proof.
    destruct (build_view b) as (g & xs & V & ->). intros N N'. rewrite concat_row by assumption.
    destruct (few_arguments _ _ V) as [->|(b & -> & C)]; [easy|]. destruct (concat b c) as [y|]; [|easy]. cbn [puts fold_right bind].
    destruct (is_zero y) eqn:Z.
    { rewrite (zero_ok _ Z), (proj1 (rows_unit _)). intros [= <-]. now apply cell_not_zero. }
    destruct (build_view y) as (o & ys & V' & ->). destruct (put_case g o ys C V' Z) as [-> [->|(_ & H & _)]]; [easy|].
    destruct (row_ok (at_ ys) (case_of g o (length ys))) as [-> F]. unfold has_cells in H. destruct (cells_of _) as [|h hs]; [easy|].
    apply andb_prop in F as [F _]. cbn [wraps fold_right]. destruct (fold_right _ _ hs); [|easy]. intros [= <-]. now apply cell_not_zero.
  Qed.

  (* Each case for two cells stays true when its cells are put in front one at a time. *)
  Definition cases_in_front := for_each_cell (fun g => for_each_cell (fun h => let r := case_of g h 1 in
    has_goal (goals k) false (Puts [g; h] (Var 0)) (Puts (cells_of r) (end_of r)))).

  Lemma put_concat g c : cases_in_front = true -> is_cell g = true -> is_zero c = false ->
    forall x, agree (bind (put g x) (fun y => concat y c)) (puts [g] (concat x c)).
  Proof.
    intros H C N. induction x as [h xs V IH] using effect_induction. destruct (is_zero (build h xs)) eqn:Z.
    { now rewrite (zero_ok _ Z), (proj1 (rows_unit _)), (proj2 (rows_unit _)). }
    rewrite (concat_row h xs c) by assumption. destruct (put_case g h xs C V Z) as [-> R].
    destruct (few_arguments _ _ V) as [->|(x & -> & C')]; [now destruct R as [->|[]]|]. apply Forall_inv in IH.
    at_cell C H. at_cell C' H.
    cbn [length] in *. set (r := case_of g h 1) in *. destruct (row_ok (at_ [x]) r) as [-> F]. rewrite concat_wraps by assumption.
    assert (E : agree (bind (result (at_ [x]) (end_of r)) (fun y => concat y c)) (bind (concat x c) (fun z => result (fun _ => z) (end_of r)))).
    { destruct R as [->|(_ & _ & [->| ->])]; [now destruct (concat x c)|cbn; now destruct (concat x c)|].
      rewrite result_puts. etransitivity; [exact IH|]. destruct (concat x c); [|easy]. cbn [bind]. now rewrite result_puts. }
    rewrite (puts_agree _ _ _ F E). destruct (concat x c) as [z|]; [|now rewrite !puts_none].
    apply (goal_ok k false _ _ (fun _ => z) rows_sound) in H; [|discriminate]. now rewrite !result_puts in H.
  Qed.

  Lemma rows_associativity : cases_in_front = true -> Associativity.
  Proof.
    intros H a b c. destruct (is_zero b) eqn:B.
    { now rewrite (zero_ok _ B), (proj1 (rows_unit _)), (proj2 (rows_unit _)). }
    destruct (is_zero c) eqn:N.
    { rewrite (zero_ok _ N), (proj1 (rows_unit _)). cbn [bind]. destruct (concat a b); [|easy]. cbn [bind]. now rewrite (proj1 (rows_unit _)). }
    pose proof (concat_not_zero b c) as D. induction a as [g xs V IH] using effect_induction. destruct (is_zero (build g xs)) eqn:Z.
    { rewrite (zero_ok _ Z), (proj2 (rows_unit _)). cbn [bind]. destruct (concat b c); [|easy]. cbn [bind]. now rewrite (proj2 (rows_unit _)). }
    replace (bind (concat b c) _) with (match xs with [a] => puts [g] (bind (concat b c) (concat a)) | _ => None end).
    2: { destruct (concat b c); [symmetry; apply concat_row; auto|now destruct xs as [|? []]]. }
    rewrite concat_row by assumption. destruct (few_arguments _ _ V) as [->|(a & -> & C)]; [easy|]. apply Forall_inv in IH.
    rewrite <- (put_agree g _ _ C IH). destruct (concat a b); [now apply put_concat|easy].
  Qed.

  (* So does each rule, whose sides are cells around one end. *)
  Definition rules_in_front := forallb (fun p => let (l, r) := p : equation in
    well_formed l &&& well_formed r &&& has_cells l &&& has_cells r &&& same (end_of l) (end_of r) &&&
    has_goal (goals k) false (Puts (cells_of l) (Var 0)) (Puts (cells_of r) (Var 0))) instances.

  Lemma row_not_zero env t : well_formed t = true -> has_cells t = true -> is_zero (eval env t) = false.
  Proof.
    destruct t as [|g [|t []]]; try easy. unfold has_cells. cbn [cells_of]. destruct (is_cell g) eqn:C; [|easy].
    intros. now apply cell_not_zero.
  Qed.

  Lemma rows_congruence : rules_in_front = true -> Congruence.
  Proof.
    intros H a b c E.
    assert (P : is_zero a = is_zero b /\ (is_zero c = false -> agree (concat a c) (concat b c))).
    { revert a b E. apply equiv_induction; [easy|intros ? ? [? A]; split; [|symmetry]; auto| | |].
      - intros ? ? ? [? A] [? B]. split; [congruence|etransitivity; [apply A|apply B]; assumption].
      - intros g xs x y ys V _ [_ IH]. destruct (few_arguments _ _ V) as [?|(z & E & C)]; [now destruct xs|].
        destruct xs as [|? []]; try easy. injection E as _ ->. cbn [app]. rewrite !cell_not_zero by assumption. split; [reflexivity|].
        intros N. rewrite !concat_row by auto using cell_valid, cell_not_zero. auto using put_agree.
      - intros [l r] env I. apply (every H) in I. cbv beta iota in I. cbn [fst snd]. split_tests. rewrite !row_not_zero by assumption. split; [reflexivity|].
        intros N. change (agree (bind (Some (eval env l)) (fun x => concat x c)) (bind (Some (eval env r)) (fun x => concat x c))).
        rewrite <- !result_formed by assumption. destruct (row_ok env l) as [-> F], (row_ok env r) as [-> F'].
        rewrite !concat_wraps by assumption. apply same_ok in I1 as <-. destruct (bind _ _) as [z|]; [|now rewrite !puts_none].
        apply (goal_ok k false _ _ (fun _ => z) rows_sound) in I0; [|discriminate]. now rewrite !result_puts in I0. }
    destruct P as [Z P]. split.
    { destruct (is_zero c) eqn:N; [|auto]. now rewrite (zero_ok _ N), !(proj1 (rows_unit _)). }
    destruct (is_zero a) eqn:N; [now rewrite (zero_ok _ N), (zero_ok b)|]. clear P.
    induction c as [g xs V IH] using effect_induction. destruct (is_zero (build g xs)) eqn:Z'.
    { now rewrite (zero_ok _ Z'), !(proj2 (rows_unit _)). }
    rewrite !concat_row by auto. destruct (few_arguments _ _ V) as [->|(c & -> & C)]; [easy|]. apply Forall_inv in IH. now apply put_agree.
  Qed.
End Rows.

Lemma associativity_of_rows k : are_rows k &&& cases_in_front k = true -> Associativity.
Proof. intros. split_tests. now apply (rows_associativity k). Qed.

Lemma congruence_of_rows k : are_rows k &&& rules_in_front k = true -> Congruence.
Proof. intros. split_tests. now apply (rows_congruence k). Qed.
