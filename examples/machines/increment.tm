# Adds one to a binary number.
tm v1
alphabet: 0 1
start: right
accept: done

right * -> right * R
right _ -> carry _ L
carry 1 -> carry 0 L
carry * -> done  1 S
