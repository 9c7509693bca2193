Definition smaller (p q : eff * eff) := major p < major q \/ major p = major q /\ minor p < minor q.
Lemma smaller_wf : well_founded smaller.
Proof.
  intros p. induction p as [p IH] using (induction_ltof1 _ major). revert IH.
  induction p as [p IH'] using (induction_ltof1 _ minor). unfold ltof in *.
  constructor. intros q [H|[E H]]; [|apply IH'; [|rewrite E]]; assumption || auto.
Qed.
Lemma smaller_dec p q : {smaller p q} + {~ smaller p q}.
Proof.
  unfold smaller. destruct (lt_eq_lt_dec (major p) (major q)) as [[]|], (lt_dec (minor p) (minor q)); (left + right); lia.
Qed.
(* The calls in the cases are on smaller arguments, so concat_equation below shows that
   concat a b = concat_cases concat a b. *)
Definition concat (a b : eff) : option eff := Fix smaller_wf (fun _ => option eff) (fun p recur =>
  concat_cases (fun x y => match smaller_dec (x, y) p with left H => recur _ H | right _ => None end) (fst p) (snd p)) (a, b).
