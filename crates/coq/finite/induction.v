Definition reduce := reduce_within cases 500.

Lemma reduce_ok env t : result env (reduce t) = result env t.
Proof. apply reduce_within_ok, cases_true. Qed.

(* What follows holds of any algebra, so its proofs must not look at this one. *)
Opaque reduce empty single concat name labels number exempt context_of later_lefts.
Opaque arities operators build root fold instances.

Definition size := fold (fun _ _ sizes => S (list_sum sizes)).
Fixpoint parts (t : tree) : list tree := t :: match t with Var _ => [] | App _ ts => flat_map parts ts end.

Lemma parts_smaller env : forall t, well_formed t = true ->
  forall u, In u (tl (parts t)) -> size (eval env u) < size (eval env t).
Proof.
  refine (formed_induction _ _ _); [easy|]. intros o ts V IH u I.
  cbn [interpret]. unfold size at 2. rewrite fold_build by now apply has_arity_valid. fold size.
  clear V. cbn [parts tl] in I. induction IH as [|t ts H _ IH]; [easy|]. cbn [flat_map map list_sum fold_right] in *.
  apply in_app_or in I as [I|I]; [|apply IH in I; unfold list_sum in *; lia].
  assert (t = u \/ In u (tl (parts t))) as [<-|I'] by (destruct t; exact I); [|apply H in I']; lia.
Qed.

(* Changes the variables and the outermost calls. *)
Fixpoint outermost (f : tree -> tree) (t : tree) : tree :=
  match t with
  | App o ts => if has_arity o (length ts) then App o (map (outermost f) ts) else f t
  | Var _ => f t
  end.
Fixpoint calls (t : tree) : list tree :=
  match t with
  | App o ts => if has_arity o (length ts) then flat_map calls ts else [t]
  | Var _ => []
  end.

Lemma calls_defined env t u : In u (calls t) -> result env u = None -> result env t = None.
Proof.
  intros I E. induction t as [|o ts IH] using tree_induction; [easy|]. cbn [calls] in I.
  destruct (has_arity o (length ts)); [|now destruct I as [<-|[]]].
  apply in_flat_map in I as (t & It & I). apply attempt_strict, in_map_iff. rewrite Forall_forall in IH. eauto.
Qed.

(* How an induction goes on. A place is that of a value, and of a part of it. *)
Inductive certificate :=
| Split (value part : nat) (by_operator : list certificate)
| Leaf (is_backward : bool) (smaller : list (list nat)).
Record goal := Goal { sides : equation; has_twins : bool; how : certificate }.

Section Induction.
  (* Equivalence with the lemmas of a proof, or equality with none. *)
  Context (R : eff -> eff -> Prop).
  Context (related : tree -> tree -> bool).
  Context (R_equivalence : Equivalence R).
  Context (R_build : forall o xs, valid o xs -> forall ys, Forall2 R xs ys -> R (build o xs) (build o ys)).
  Context (related_ok : forall env a b, related a b = true -> R (eval env a) (eval env b)).

  Definition alike (x y : option eff) :=
    match x, y with Some a, Some b => R a b | None, None => True | _, _ => False end.

  Global Instance alike_equivalence : Equivalence alike.
  Proof. split; [intros []|intros [] []|intros [] [] []]; cbn; try easy. apply R_equivalence. Qed.

  Lemma alike_attempt o xs ys :
    has_arity o (length xs) = true -> Forall2 alike xs ys -> alike (attempt o xs) (attempt o ys).
  Proof.
    intros V H. assert (L : length ys = length xs) by (clear V; induction H; cbn; congruence).
    unfold attempt_with, strictly. rewrite L, V.
    assert (S : match sequence xs, sequence ys with
      | Some us, Some vs => length us = length xs /\ Forall2 R us vs | None, None => True | _, _ => False end).
    { clear V L. induction H as [|[] [] ? ? A]; cbn in *; try easy.
      destruct (sequence l), (sequence l'); cbn; try easy. intuition. }
    destruct (sequence xs) as [us|], (sequence ys); try contradiction; [|exact I]. apply R_build; [|tauto].
    rewrite <- (map_id us). apply has_arity_valid. now rewrite (proj1 S).
  Qed.

  Lemma alike_formed env env' : (forall i, alike (env i) (env' i)) ->
    forall t, well_formed t = true -> alike (interpret attempt env t) (interpret attempt env' t).
  Proof.
    intros H. apply formed_induction; [exact H|]. intros.
    apply alike_attempt; [now rewrite map_length|now apply Forall2_maps].
  Qed.

  Lemma outermost_ok env f : (forall u, alike (result env (f u)) (result env u)) ->
    forall t, alike (result env (outermost f t)) (result env t).
  Proof.
    intros H. induction t as [|o ts IH] using tree_induction; cbn [outermost]; [apply H|].
    destruct (has_arity o (length ts)) eqn:V; [|apply H]. cbn [interpret]. rewrite map_map.
    apply alike_attempt; [now rewrite map_length|now apply Forall2_maps].
  Qed.

  (* With the calls that are known to be defined as further unknowns, the two are related. *)
  Fixpoint position (t : tree) (ts : list tree) := match ts with [] => 0 | u :: ts => if same t u then 0 else S (position t ts) end.
  Definition freeze (defined : list tree) :=
    outermost (fun u => Var (match u with Var i => length defined + i | _ => position u defined end)).
  Definition thaw (defined : list tree) (i : nat) := nth i defined (Var (i - length defined)).
  Definition settles (defined : list tree) (a b : tree) : bool :=
    let a' := freeze defined a in let b' := freeze defined b in
    same a (fill (thaw defined) a') &&& same b (fill (thaw defined) b') &&&
    well_formed a' &&& well_formed b' &&& related a' b'.

  Lemma settles_ok env defined a b : (forall u, In u defined -> result env u <> None) ->
    settles defined a b = true -> alike (result env a) (result env b).
  Proof.
    unfold settles. generalize (freeze defined a), (freeze defined b). cbv zeta. intros a' b' D H. split_tests.
    apply same_ok in H as ->. apply same_ok in H3 as ->. rewrite !interpret_fill.
    assert (forall i, result env (thaw defined i) <> None).
    { intros i. unfold thaw. destruct (nth_in_or_default i defined (Var (i - length defined))) as [I| ->]; [auto|easy]. }
    rewrite (result_defined _ a'), (result_defined _ b'), !result_formed by auto. now apply related_ok.
  Qed.

  Definition is_undefined (t : tree) := any (same Undefined) (calls t).
  Definition closes (a b : tree) : bool :=
    (is_undefined a &&& is_undefined b) ||| (settles (calls a) a b &&& settles (calls b) b a).

  Lemma closes_ok env a b : closes a b = true -> alike (result env a) (result env b).
  Proof.
    assert (U : forall t, is_undefined t = true -> result env t = None).
    { intros t H. apply any_ok in H as (u & I & H). apply same_ok in H as <-. now apply (calls_defined _ _ _ I). }
    assert (S : forall a b, settles (calls a) a b = true -> result env a <> None -> alike (result env a) (result env b)).
    { intros x y H D. apply (settles_ok _ _ _ _ (fun u I E => D (calls_defined _ _ _ I E)) H). }
    unfold closes. intros H. either H; split_tests; [now rewrite !U|].
    pose proof (S _ _ H) as A. pose proof (S _ _ H0) as B.
    destruct (result env a); [now apply A|]. destruct (result env b); [now apply B|easy].
  Qed.

  (* Twins are effects for which an outer induction has shown congruence. *)
  Definition twins (x y : eff) :=
    R x y /\ forall z, alike (concat x z) (concat y z) /\ alike (concat z x) (concat z y).
  Definition identify (first second : tree) : tree -> tree :=
    let one u := if same u second then first else u in
    outermost (fun u => match u with App o [a; b] => if o =? call then Call (one a) (one b) else u | _ => one u end).

  Lemma identify_ok env first second t : well_formed first = true -> well_formed second = true ->
    twins (eval env first) (eval env second) -> alike (result env (identify first second t)) (result env t).
  Proof.
    intros W W' [T C]. apply outermost_ok. intros u.
    assert (One : alike (result env (if same u second then first else u)) (result env u)).
    { destruct (same u second) eqn:E; [|reflexivity]. apply same_ok in E as ->. now rewrite !result_formed. }
    destruct u as [|o [|a [|b []]]]; try exact One. clear One.
    destruct (Nat.eqb_spec o call) as [->|]; [|reflexivity]. fold (Call a b).
    transitivity (result env (Call a (if same b second then first else b))); rewrite !result_call.
    - destruct (same a second) eqn:E; [|reflexivity]. apply same_ok in E as ->.
      rewrite (result_formed _ first), (result_formed _ second) by assumption.
      destruct (result env (if same b second then _ else _)); [apply C|exact I].
    - destruct (same b second) eqn:E; [|reflexivity]. apply same_ok in E as ->.
      rewrite (result_formed _ first), (result_formed _ second) by assumption.
      destruct (result env a); [apply C|exact I].
  Qed.

  Context (g : goal).
  Definition extent := 2 + width (Call (fst (sides g)) (snd (sides g))).
  Definition total (value : nat -> eff) := list_sum (map (fun i => size (value i)) (seq 0 extent)).
  Definition met (value : nat -> eff) := (has_twins g = true -> twins (value 0) (value 1)) ->
    alike (result value (fst (sides g))) (result value (snd (sides g))).

  Definition side (values : nat -> tree) (t : tree) : tree :=
    let t := reduce (fill values t) in if has_twins g then identify (values 0) (values 1) t else t.
  Definition formed (values : nat -> tree) := forallb (fun i => well_formed (values i)) (seq 0 extent).
  Definition pick (values : nat -> tree) (places : list nat) (i : nat) :=
    match nth i places 0 with 0 => values i | S k => nth k (tl (parts (values i))) (values i) end.
  Definition is_smaller values places :=
    any (fun i => match nth i places 0 with 0 => false | S k => k <? length (tl (parts (values i))) end) (seq 0 extent) &&&
    formed (pick values places) &&& (negb (has_twins g) ||| ((nth 0 places 0 =? 0) &&& (nth 1 places 0 =? 0))).
  Definition rewritten (hypotheses : list equation) :=
    outermost (fun u => match find (fun p => same u (fst p)) hypotheses with Some p => snd p | None => u end).
  Definition split_at (v o arity i : nat) := if i =? v then generic o arity else Var (arity + i).

  Fixpoint follows (c : certificate) (values : nat -> tree) : bool :=
    match c with
    | Split value part cs =>
        match nth part (parts (values value)) Undefined with
        | Var v => pairwise (fun c p =>
            let next := map (fun i => fill (split_at v (fst p) (snd p)) (values i)) (seq 0 extent) in
            follows c (among next)) cs operators
        | _ => false
        end
    | Leaf is_backward smaller =>
        let (l, r) := if is_backward then (snd (sides g), fst (sides g)) else sides g in
        let hypotheses := map (fun places => (side (pick values places) l, side (pick values places) r)) smaller in
        formed values &&& forallb (is_smaller values) smaller &&&
        closes (rewritten hypotheses (side values l)) (side values r)
    end.

  Lemma in_range t i : t = fst (sides g) \/ t = snd (sides g) -> In i (variables t) -> In i (seq 0 extent).
  Proof.
    intros H I. apply in_seq. enough (i < width (Call (fst (sides g)) (snd (sides g)))) by (unfold extent; lia).
    apply below_width. cbn [Call variables flat_map]. rewrite !in_app_iff. destruct H as [<-|<-]; auto.
  Qed.

  Lemma met_ext value value' : (forall i, In i (seq 0 extent) -> value i = value' i) -> met value -> met value'.
  Proof.
    intros E M T. rewrite <- !E in T by (cbn; auto). apply M in T.
    rewrite !(interpret_ext _ (fun i => Some (value' i)) (fun i => Some (value i))); [exact T| |];
      intros i I; rewrite E; eauto using in_range.
  Qed.

  Lemma side_ok env values t : t = fst (sides g) \/ t = snd (sides g) -> formed values = true ->
    (has_twins g = true -> twins (eval env (values 0)) (eval env (values 1))) ->
    alike (result env (side values t)) (result (fun i => eval env (values i)) t).
  Proof.
    intros S F T. unfold side. cbv zeta. transitivity (result env (reduce (fill values t))).
    - destruct (has_twins g); [|reflexivity]. apply identify_ok; auto; apply (every F); cbn; auto.
    - rewrite reduce_ok, interpret_fill. erewrite interpret_ext; [reflexivity|].
      intros i I. apply result_formed, (every F). eauto using in_range.
  Qed.

  Lemma pick_smaller env values places : formed values = true -> is_smaller values places = true ->
    total (fun i => eval env (pick values places i)) < total (fun i => eval env (values i)).
  Proof.
    unfold is_smaller, formed, total. intros F H. split_tests. clear H0 H1.
    assert (Le : forall i, well_formed (values i) = true -> size (eval env (pick values places i)) <= size (eval env (values i))).
    { intros i W. unfold pick. destruct (nth i places 0) as [|k]; [lia|].
      destruct (nth_in_or_default k (tl (parts (values i))) (values i)) as [I| ->]; [|lia].
      apply Nat.lt_le_incl. now apply parts_smaller. }
    assert (Sum : forall is, forallb (fun i => well_formed (values i)) is = true ->
      list_sum (map (fun i => size (eval env (pick values places i))) is) <= list_sum (map (fun i => size (eval env (values i))) is)).
    { induction is; cbn [forallb map list_sum fold_right]; intros W; [lia|]. apply andb_prop in W as [W W'].
      apply Le in W. apply IHis in W'. unfold list_sum in *. lia. }
    induction (seq 0 extent) as [|i is IH]; [easy|]. cbn [forallb any map list_sum fold_right] in *.
    apply andb_prop in F as [W F]. unfold list_sum in *. either H; [|apply Le in W; specialize (IH F H); lia].
    apply Sum in F. enough (size (eval env (pick values places i)) < size (eval env (values i))) by lia.
    unfold pick. destruct (nth i places 0); [easy|]. apply Nat.ltb_lt in H. now apply parts_smaller, nth_In.
  Qed.

  Lemma leaf_ok env values is_backward smaller : follows (Leaf is_backward smaller) values = true ->
    (forall value, total value < total (fun i => eval env (values i)) -> met value) ->
    met (fun i => eval env (values i)).
  Proof.
    intros H IH T. cbn [follows] in H.
    destruct (if is_backward then _ else _) as [l r] eqn:E.
    assert (S : (l, r) = sides g \/ (r, l) = sides g) by (destruct is_backward, (sides g); injection E as <- <-; auto).
    assert (Sl : l = fst (sides g) \/ l = snd (sides g)) by (destruct S as [<-|<-]; auto).
    assert (Sr : r = fst (sides g) \/ r = snd (sides g)) by (destruct S as [<-|<-]; auto).
    assert (Flip : forall value, alike (result value l) (result value r) <->
      alike (result value (fst (sides g))) (result value (snd (sides g)))) by (destruct S as [<-|<-]; easy).
    split_tests. apply Flip. rewrite <- !side_ok by assumption. rewrite <- (closes_ok env _ _ H0).
    symmetry. apply outermost_ok. intros u. destruct (find _ _) as [p|] eqn:F; [|reflexivity].
    apply find_some in F as [I F]. apply same_ok in F as ->. apply in_map_iff in I as (places & <- & I).
    apply (every H1) in I. pose proof (IH _ (pick_smaller env _ _ H I)) as M. unfold is_smaller in I. split_tests.
    assert (T' : has_twins g = true -> twins (eval env (pick values places 0)) (eval env (pick values places 1))).
    { intros G. rewrite G in I0. cbn [negb] in I0. split_tests. apply Nat.eqb_eq in I0, I2. unfold pick. rewrite I0, I2. auto. }
    cbn [fst snd]. rewrite !side_ok by assumption. symmetry. apply Flip, M, T'.
  Qed.

  Lemma follows_ok : forall c env values, follows c values = true ->
    (forall value, total value < total (fun i => eval env (values i)) -> met value) ->
    met (fun i => eval env (values i)).
  Proof.
    fix IHc 1. intros [value part cs|is_backward smaller] env values H IH; [|eapply leaf_ok; eassumption].
    cbn [follows] in H. destruct (nth part _ _) as [v|]; [|easy].
    destruct (build_view (env v)) as (o & xs & V & E). apply valid_operator in V.
    set (env' i := if i <? length xs then at_ xs i else env (i - length xs)).
    set (next := among (map (fun i => fill (split_at v o (length xs)) (values i)) (seq 0 extent))).
    assert (Same : forall i, In i (seq 0 extent) -> eval env' (next i) = eval env (values i)).
    { intros i I. apply in_seq in I. unfold next, among. rewrite nth_map_seq, interpret_fill by lia.
      apply interpret_ext. intros j _. unfold split_at. destruct (Nat.eqb_spec j v) as [->|].
      - rewrite E, <- (eval_generic o xs []), app_nil_r. apply interpret_ext. intros k K.
        apply in_flat_map in K as (t & K & K'). apply in_map_iff in K as (m & <- & K). destruct K' as [<-|[]].
        apply in_seq in K. unfold env'. destruct (Nat.ltb_spec m (length xs)); [reflexivity|lia].
      - cbn [interpret]. unfold env'. destruct (Nat.ltb_spec (length xs + j) (length xs)); [lia|f_equal; lia]. }
    apply (met_ext _ _ Same). unfold total in IH at 2.
    rewrite <- (map_ext_in (fun i => size (eval env' (next i)))) in IH by (intros; now rewrite Same).
    revert H V. generalize operators. induction cs as [|c cs IHcs]; intros [|p ps] H V; try easy.
    cbn [pairwise] in H. split_tests. destruct V as [->|V]; [exact (IHc c env' next H IH)|exact (IHcs ps H0 V)].
  Qed.

  Definition is_met := follows (how g) Var.

  Lemma met_ok value : is_met = true -> met value.
  Proof.
    intros H. induction value as [value IH] using (induction_ltof1 _ total). exact (follows_ok _ value Var H IH).
  Qed.
End Induction.

Definition by_lemmas lemmas (a b : tree) := path lemmas [] a [] b.

Lemma by_lemmas_ok lemmas : forallb is_derived lemmas = true ->
  forall env a b, by_lemmas lemmas a b = true -> equiv (eval env a) (eval env b).
Proof. intros D env a b. now apply path_ok. Qed.

Global Instance agree_equivalence : Equivalence agree := alike_equivalence equiv equiv_equivalence.

(* What a proof has to offer: lemmas, goals up to equivalence, and goals that hold exactly. *)
Record toolkit := Toolkit { lemmas : list derivation; goals : list goal; exact_goals : list goal }.
Definition is_sound (k : toolkit) :=
  forallb is_derived (lemmas k) &&& forallb (is_met (by_lemmas (lemmas k))) (goals k) &&& forallb (is_met same) (exact_goals k).
Definition has_goal (gs : list goal) (with_twins : bool) (l r : tree) :=
  any (fun g => listed (l, r) [sides g] &&& eqb (has_twins g) with_twins) gs.

Lemma sound_lemmas k : is_sound k = true -> forallb is_derived (lemmas k) = true.
Proof. unfold is_sound. intros. now split_tests. Qed.

Lemma goal_ok k with_twins l r env : is_sound k = true -> has_goal (goals k) with_twins l r = true ->
  (with_twins = true -> twins equiv (env 0) (env 1)) -> agree (result env l) (result env r).
Proof.
  unfold is_sound. intros S H T. apply any_ok in H as (g & I & H). split_tests.
  apply listed_ok in H as [E|[]]. apply eqb_prop in H0 as <-.
  pose proof (met_ok equiv _ _ equiv_build (by_lemmas_ok _ S) g env (every S1 I) T) as M. now rewrite E in M.
Qed.

Lemma exact_goal_ok k l r env : is_sound k = true -> has_goal (exact_goals k) false l r = true ->
  result env l = result env r.
Proof.
  unfold is_sound. intros S H. apply any_ok in H as (g & I & H). split_tests.
  apply listed_ok in H as [E|[]]. apply eqb_prop in H0.
  assert (M : met eq g env).
  { apply (met_ok eq same); [exact _| |intros ? ? ? X; now apply same_ok in X as ->|exact (every S0 I)].
    intros o xs _ ys F. f_equal. induction F; congruence. }
  unfold met in M. rewrite E, H0 in M. cbn [fst snd] in M. specialize (M ltac:(easy)).
  destruct (result env l), (result env r); cbn in M; congruence || easy.
Qed.
