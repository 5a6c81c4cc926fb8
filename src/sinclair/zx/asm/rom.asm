; The host's ROM: two entries at the places where a Spectrum has them, for programs that expect those.

#include "host.asm"

LAST_KEY        equ 23560

        org $0000                       ; a program that returns comes here
        di
        halt

        org $0010                       ; RST $10 prints A
        out (CONSOLE),a
        ret

        org $0038                       ; the mode 1 interrupt leaves any key in LAST_KEY
        push af
        in a,(CONSOLE)
        or a
        jr z,no_key
        ld (LAST_KEY),a
no_key:
        pop af
        ei
        ret
