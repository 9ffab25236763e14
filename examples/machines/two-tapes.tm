# Some word, c, and the same word again. The second tape keeps the first half.
tm v1
alphabet: a b c
start: copy
accept: yes

copy  a _ -> copy  a a R R
copy  b _ -> copy  b b R R
copy  c _ -> back  c _ S L
back  c a -> back  c a S L
back  c b -> back  c b S L
back  c _ -> match c _ R R
match a a -> match a a R R
match b b -> match b b R R
match _ _ -> yes   _ _ S S
