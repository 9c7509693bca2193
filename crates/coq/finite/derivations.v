(* Two effects are equivalent just when the instances of the rules make them so. *)
Lemma Forall2_inside {A} (R : A -> A -> Prop) xs x y ys :
  (forall z, R z z) -> R x y -> Forall2 R (xs ++ x :: ys) (xs ++ y :: ys).
Proof. intros. apply Forall2_app; [|constructor; auto]; [induction xs|induction ys]; constructor; auto. Qed.

Lemma instance_holds p env : In p instances -> holds env p.
Proof. intros H. now apply (proj1 (Forall_forall _ _) instances_hold p H). Qed.

Lemma equiv_induction (P : eff -> eff -> Prop) :
  (forall a, P a a) -> (forall a b, P a b -> P b a) -> (forall a b c, P a b -> P b c -> P a c) ->
  (forall o xs x y ys, valid o (xs ++ x :: ys) -> equiv x y -> P x y ->
     P (build o (xs ++ x :: ys)) (build o (xs ++ y :: ys))) ->
  (forall p env, In p instances -> P (eval env (fst p)) (eval env (snd p))) ->
  forall a b, equiv a b -> P a b.
Proof.
  intros HR HS HT HC HI a b H. apply equiv_derives in H.
  enough (equiv a b /\ P a b) by tauto. induction H.
  - split; [reflexivity|auto].
  - split; [symmetry|apply HS]; tauto.
  - split; [transitivity b|apply (HT _ b)]; tauto.
  - split; [|apply HC; tauto]. apply equiv_build, Forall2_inside; [assumption|reflexivity|tauto].
  - split; [now apply instance_holds|auto].
Qed.

(* A step puts one side of an equation for the other, in either direction and at any depth. *)
Fixpoint near (known : equation -> bool) (a b : tree) : bool :=
  same a b ||| (known (a, b) ||| (known (b, a) |||
  match a, b with
  | App o xs, App p ys => (o =? p) &&& has_arity o (length xs) &&& pairwise (near known) xs ys
  | _, _ => false
  end)).

Lemma near_ok known env : (forall p, known p = true -> holds env p) ->
  forall a b, near known a b = true -> holds env (a, b).
Proof.
  intros K. unfold holds in *. cbn [fst snd].
  induction a as [|o xs IH] using tree_induction; intros b H; cbn [near] in H;
    (either H; [apply same_ok in H; now subst|]); (either H; [apply (K _ H)|]);
    (either H; [symmetry; apply (K _ H)|]); [easy|].
  destruct b as [|p ys]; [easy|]. split_tests. apply Nat.eqb_eq in H as <-.
  apply equiv_build; [now apply has_arity_valid|].
  apply (pairwise_ok _ _ _ IH) in H0. clear - H0. induction H0; constructor; auto.
Qed.

Lemma holds_fill env s p : holds (fun i => eval env (s i)) p -> holds env (fill_both s p).
Proof. unfold holds. cbn [fill_both fst snd]. now rewrite !interpret_fill. Qed.

(* Each step names an instance of a rule, or with None one of the assumptions. *)
Record derivation := Derivation { assumed : list equation; start : tree; steps : list (option nat * tree) }.

Definition justifies (given : list equation) (why : option nat) (q : equation) : bool :=
  match why with
  | Some k => listed q [fill_both (matching (instance k) q) (instance k)]
  | None => listed q given
  end.
Fixpoint replay given (a : tree) (rest : list (option nat * tree)) : bool :=
  match rest with [] => true | (why, b) :: rest => near (justifies given why) a b &&& replay given b rest end.
Definition finish (d : derivation) := fold_left (fun _ step => snd step) (steps d) (start d).
Definition is_derived (d : derivation) := replay (assumed d) (start d) (steps d).

Lemma derived_holds d env :
  is_derived d = true -> (forall p, In p (assumed d) -> holds env p) -> holds env (start d, finish d).
Proof.
  destruct d as [given a rest]. unfold is_derived, finish. cbn [assumed start steps]. intros H G. revert a H.
  induction rest as [|[why b] rest IH]; intros a H; [apply equiv_refl|]. cbn [replay] in H. split_tests.
  eapply equiv_trans; [|exact (IH _ H0)]. refine (near_ok _ env _ _ _ H).
  intros q J. destruct why as [k|]; apply listed_ok in J; [|auto]. destruct J as [<-|[]].
  apply holds_fill. unfold instance.
  destruct (nth_in_or_default k instances (Var 0, Var 0)) as [I| ->]; [now apply instance_holds|apply equiv_refl].
Qed.

(* An equation is known if it is given, or is an instance of a lemma whose assumptions are given. *)
Definition known (lemmas : list derivation) (given : list equation) (q : equation) : bool :=
  listed q given ||| any (fun d => may_match (start d) (fst q) &&& (
    let p := (start d, finish d) in let s := matching p q in
    listed q [fill_both s p] &&& forallb (fun h => listed (fill_both s h) given) (assumed d))) lemmas.

Fixpoint path lemmas given (a : tree) (through : list tree) (b : tree) : bool :=
  match through with
  | [] => near (known lemmas given) a b
  | next :: rest => near (known lemmas given) a next &&& path lemmas given next rest b
  end.

Lemma path_ok lemmas given env : forallb is_derived lemmas = true -> (forall p, In p given -> holds env p) ->
  forall through a b, path lemmas given a through b = true -> equiv (eval env a) (eval env b).
Proof.
  intros D G. assert (K : forall q, known lemmas given q = true -> holds env q).
  { unfold known. intros q H. either H; [auto using listed_ok|].
    apply any_ok in H as (d & I & H). destruct (may_match _ _); [|easy]. cbv zeta in H. split_tests.
    apply listed_ok in H. destruct H as [E|[]]. rewrite <- E.
    apply holds_fill, derived_holds; [exact (every D I)|]. intros h Ih.
    apply (every H0), listed_ok, G in Ih. unfold holds in *. cbn [fill_both fst snd] in Ih.
    now rewrite !interpret_fill in Ih. }
  induction through; cbn [path]; intros x y H; split_tests; [|etransitivity; [|eauto]];
    exact (near_ok _ _ K _ _ H).
Qed.

(* A derivation with other operators and instances for its own, as a renaming of labels gives. *)
Definition renamed (d : derivation) (ops ks : list nat) : derivation :=
  let rename := interpret (fun o => App (nth o ops 0)) Var in
  Derivation (map (fun p => (rename (fst p), rename (snd p))) (assumed d)) (rename (start d))
    (map (fun step => (option_map (fun k => nth k ks 0) (fst step), rename (snd step))) (steps d)).
