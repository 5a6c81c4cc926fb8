; Printing, and reading what was typed. A line ends with CR, and a fixed text with 0.

ENTRY_COLUMNS   equ 20

; Prints the text at HL.
print:
        ld a,(hl)
        or a
        ret z
        call print_char
        inc hl
        jr print

; Goes to the start of a line, unless already there.
fresh_line:
        ld a,(column)
        or a
        ret z
new_line:
        ld a,CR
; Prints A. Keeps BC, DE and HL.
print_char:
        out (CONSOLE),a
        push hl
        ld hl,0
        ld (notifier),hl
        ld hl,column
        inc (hl)
        jr nz,column_counted
        dec (hl)
column_counted:
        sub CR
        jr nz,char_printed
        ld (hl),a
char_printed:
        pop hl
        ret

; Moves to the second of the two columns, or from there to the next line.
next_column:
        ld a,(column)
        cp ENTRY_COLUMNS
        ret z
        jr nc,new_line
        ld a,' '
        call print_char
        jr next_column

; Prints A if it can be seen, and otherwise its code, as <0D>.
print_visibly:
        cp ' '
        jr c,print_code
        cp $7F
        jr c,print_char
print_code:
        push af
        ld a,'<'
        call print_char
        pop af
        call print_hex
        ld a,'>'
        jr print_char

print_hex:
        push af
        rrca
        rrca
        rrca
        rrca
        call print_digit
        pop af
print_digit:
        and $0F
        add a,$90
        daa
        adc a,$40
        daa
        jr print_char

; Prints the station address in HL.
print_address:
        ld de,number_text
        ld a,l
        or a
        jr z,print_station
        call write_decimal
        ld a,'.'
        ld (de),a
        inc de
print_station:
        ld a,h
        call write_decimal
        xor a
        ld (de),a
        ld hl,number_text
        jr print

; Writes A in decimal at DE, and moves DE on. Keeps HL.
write_decimal:
        ld b,$FF
count_tens:
        inc b
        sub 10
        jr nc,count_tens
        push af
        ld a,b
        or a
        call nz,write_decimal
        pop af
        add a,'0'+10
        ld (de),a
        inc de
        ret

; Reads a decimal number at HL into C, and moves HL on. Carry is set if there is none, or it is over 255.
read_decimal:
        ld a,(hl)
        sub '0'
        add a,256-10
        ret c
        ld c,0
read_digit:
        ld a,(hl)
        sub '0'
        cp 10
        ret nc
        ld b,10
add_ten_times:
        add a,c
        ret c
        djnz add_ten_times
        ld c,a
        inc hl
        jr read_digit

; Moves HL past any spaces, and gives the next character in A.
skip_spaces:
        ld a,(hl)
        cp ' '
        ret nz
        inc hl
        jr skip_spaces

; Copies the line at HL, with its CR, to DE, and moves DE on.
copy_line:
        ld a,(hl)
        ldi
        cp CR
        jr nz,copy_line
        ret

column:
        db 0
number_text:
        ds 8
