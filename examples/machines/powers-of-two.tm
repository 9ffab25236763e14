# Linearly bounded: is the length a power of two? Each pass crosses out every second a.
tm v1
alphabet: a
tape: bounded
start: none
accept: done

none * -> none * R
none a -> one  a R
none > -> stop > S
one  x -> one  x R
one  a -> even x R
one  > -> done > S
even x -> even x R
even a -> odd  a R
even > -> back > L
odd  x -> odd  x R
odd  a -> even x R
back * -> back * L
back < -> none < R
