# A universal machine. Its input is the code of a deterministic machine, 111, and the code of a word.
# Tape 1 keeps the code, and tape 2 has the state. Tapes 3 and 4 are stacks of the cells to the left of the head,
# and of those from the head on. A cell is its zeros and a 1. A stack grows to the left, with the head on its top.
tm v1
alphabet: 0 1
start: seek
accept: accept

# Find the word, copy it to tape 4, and write state 1.
seek    0 * * * -> seek    * * * * R S S S
seek    1 * * * -> seek1   * * * * R S S S
seek1   0 * * * -> seek    * * * * R S S S
seek1   1 * * * -> seek11  * * * * R S S S
seek11  0 * * * -> seek    * * * * R S S S
seek11  1 * * * -> word    * 0 * * R S S S
word    _ * * * -> step    * * * * L S S S
word    0 * * * -> copy    * * * * S S S S
copy    0 * * * -> copy    * * * 0 R S S R
copy    1 * * * -> copy    * * * 1 R S S R
copy    _ * * * -> top     * * * 1 L S S L
top     * * * * -> top     * * * * S S S L
top     * * * _ -> step    * * * * S S S R

# One step: an empty stack gives a blank. Then the rules are tried from the first.
step    * * * * -> rewind  * * * * S S S S
step    * * * _ -> blank   * * * 1 S S S L
blank   * * * * -> rewind  * * * 0 S S S S
rewind  * * * * -> rewind  * * * * L S S S
rewind  _ * * * -> rule    * * * * R S S S
rule    0 * * * -> state   * * * * S S S S
rule    1 * * * -> halt    * * * * S R S S
state   0 0 * * -> state   * * * * R R S S
state   1 _ * * -> symbol  * * * * R S S S
state   * * * * -> miss    * * * * S L S L
symbol  0 * * 0 -> symbol  * * * * R S S R
symbol  1 * * 1 -> hit     * * * * R L S L
symbol  * * * * -> miss    * * * * S L S L

# Another rule: the heads go back, and tape 1 on to the next 11.
miss    * * * * -> miss    * * * * S L S S
miss    * _ * * -> missed  * * * * S R S S
missed  * * * * -> missed  * * * * S S S L
missed  * * * _ -> skip    * * * * S S S R
skip    0 * * * -> skip    * * * * R S S S
skip    1 * * * -> skip1   * * * * R S S S
skip1   0 * * * -> skip    * * * * R S S S
skip1   1 * * * -> rule    * * * * R S S S

# This rule: replace the state, and then the top of tape 4.
hit     * 0 * * -> hit     * _ * * S L S S
hit     * _ * * -> enter   * * * * S R S S
enter   0 * * * -> enter   * 0 * * R R S S
enter   1 * * * -> entered * * * * R L S S
entered * 0 * * -> entered * * * * S L S S
entered * _ * * -> erase   * * * * S R S S
erase   * * * 0 -> erase   * * * _ S S S L
erase   * * * _ -> end     * * * * S S S R
end     * * * _ -> end     * * * * S S S R
end     * * * 1 -> write   * * * * S S S L
write   0 * * * -> write   * * * 0 R S S L
write   1 * * * -> move    * * * * R S S R

# One zero is left, two are right, and three stay.
move    0 * * * -> move1   * * * * R S S S
move1   0 * * * -> move2   * * * * R S S S
move1   1 * * * -> left    * * * * S S S L
move2   0 * * * -> step    * * * * S S S S
move2   1 * * * -> right   * * * * S S L S
left    * * 0 * -> pull    * * * 1 S S S L
left    * * _ * -> blank   * * * 1 S S S L
pull    * * 0 * -> pull    * * _ 0 S S R L
pull    * * 1 * -> step    * * _ * S S R R
right   * * * * -> push    * * 1 * S S L S
push    * * * 0 -> push    * * 0 _ S S L R
push    * * * 1 -> step    * * * _ S S R R

# No rule applies. It accepts in state 2.
halt    * 0 * * -> halt2   * * * * S R S S
halt2   * _ * * -> accept  * * * * S S S S
