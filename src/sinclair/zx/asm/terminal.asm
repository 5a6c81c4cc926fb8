; An Econet station for the ZXNETUSB card. It logs on to the file server, prints the catalogue of $, and then
; obeys typed lines and prints whatever is sent to it.

#include "host.asm"

LINE_LIMIT      equ 200

; The buffers. A datagram holds at most 1472 bytes.
udp_header      equ $A000               ; as the W5300 gives it: IP address, port, length
udp_sender      equ udp_header+2
udp_length      equ udp_header+6
in_header       equ udp_header+8
in_port         equ in_header+1
in_control      equ in_header+2
in_sequence     equ in_header+4
in_data         equ in_header+8
reply           equ $A800
reply_results   equ reply+2
out_header      equ $B000
out_sequence    equ out_header+4
out_data        equ out_header+8
request_function equ out_data+1
request_handles equ out_data+2
request_arguments equ out_data+5
line            equ $B200
message         equ $B300

        org $8000
        in a,(STATION_PORT)
        ld (station),a
        call start_card
        ld hl,banner_text
        call print
        ld a,(station)
        ld h,a
        ld l,0
        call print_address
        ld hl,log_on_line
        call obey
        ld hl,catalogue_line
        call nc,obey
        call print_help
read_line:
        ld hl,line
read_key:
        in a,(CONSOLE)
        or a
        jr nz,take_key
        push hl
        call serve
        pop hl
        jr read_key
take_key:
        ld (hl),a
        cp CR
        jr z,take_line
        ld a,l                          ; the buffer starts a page
        cp LINE_LIMIT+1
        jr z,read_key
        inc hl
        jr read_key
take_line:
        ld a,l
        cp LINE_LIMIT+1
        ld hl,too_long_text
        push af
        call z,print_line
        pop af
        ld hl,line
        call nz,obey
        jr read_line

; Prints the line at HL and obeys it. Carry is set after a file server's error.
obey:
        call fresh_line
        ld a,'>'
        call print_char
        push hl
echo:
        ld a,(hl)
        call print_char
        ld a,(hl)
        inc hl
        cp CR
        jr nz,echo
        pop hl
        call skip_spaces
        cp '*'
        jr nz,send_line
        inc hl
        call skip_spaces
        push hl
        call match_catalogue
        pop de
        jr nz,pass_command
        call skip_spaces
        jp catalogue
pass_command:
        ex de,hl
        jp file_command

; Z, with HL after it, if the word at HL is CAT in any case, or is cut short by a dot.
match_catalogue:
        ld de,catalogue_line+1
        ld b,3
match_letter:
        ld a,(hl)
        inc hl
        cp '.'
        ret z
        and $DF
        ex de,hl
        cp (hl)
        ex de,hl
        ret nz
        inc de
        djnz match_letter
        ld a,(hl)
        cp 'A'
        jr c,matched
        or a
        ret
matched:
        cp a
        ret

; Obeys "station text" or "net.station text". As *NOTIFY does, it puts each character in the station's keyboard
; buffer. The line starts *| so that the BBC Micro takes it for a comment.
send_line:
        call read_decimal
        jr c,print_help
        ld e,0
        ld a,(hl)
        cp '.'
        jr nz,station_read
        ld e,c
        inc hl
        call read_decimal
        jr c,print_help
station_read:
        ld d,c
        ld (peer),de
        call skip_spaces
        push hl
        ld hl,comment_text
        ld de,message
        ld bc,3
        ldir
        ld a,(station)
        call write_decimal
        ld bc,2
        ldir
        pop hl
        call copy_line
        ld hl,message
send_char:
        ld de,0                         ; OS procedure 0
        ld (out_data),de
        ld (out_data+2),de
        ld a,(hl)
        ld (out_data+4),a
        ld de,out_data+5
        ld bc,OS_PROCEDURE              ; on port 0
        push hl
        call transmit
        pop hl
        ret c
        ld a,(hl)
        inc hl
        cp CR
        jr nz,send_char
        ld hl,taken_text
        jp report_peer

print_help:
        ld hl,help_text
; Prints the text at HL from the start of a line.
print_line:
        call fresh_line
        jp print

; Prints a packet or a broadcast: its sender, its port and its bytes.
show_packet:
        call show_sender
        ld a,(in_header)
        cp AUN_BROADCAST
        ld hl,broadcast_text
        call z,print
        ld hl,port_text
        call print
        ld a,(in_port)
        call print_hex
        ld hl,colon_text
        call print
        ld hl,in_data
        ld bc,(in_length)
show_byte:
        ld a,b
        or c
        jp z,new_line
        ld a,(hl)
        call print_visibly
        inc hl
        dec bc
        jr show_byte

; Prints one character of a notify, after its sender's number unless it goes on from the last.
show_notified:
        ld hl,(udp_sender)
        ld de,(notifier)
        or a
        sbc hl,de
        jr z,show_character
        call show_sender
        ld hl,colon_text
        call print
show_character:
        ld a,(in_data+4)
        cp CR
        jp z,new_line
        call print_visibly
        ld hl,(udp_sender)
        ld (notifier),hl
        ret

show_sender:
        ld hl,from_text
        call print_line
        ld hl,(udp_sender)
        jp print_address

#include "card.asm"
#include "aun.asm"
#include "fileserver.asm"
#include "text.asm"

banner_text:
        db "ZXNETUSB Econet station ",0
log_on_line:
        db "*I AM GUEST",CR
catalogue_line:
        db "*CAT $",CR
help_text:
        db CR,"102 HELLO shows HELLO on station 102.",CR
        db "*CAT, *DIR and other * commands go to",CR,"the file server.",CR,0
too_long_text:
        db "A line holds at most 200 characters",CR,0
comment_text:
        db "*| "
colon_text:
        db ": ",0
taken_text:
        db " took the line",CR,0
from_text:
        db "From ",0
broadcast_text:
        db " to all",0
port_text:
        db ", port &",0

station:
        db 0
notifier:
        dw 0                            ; whose notify was the last thing printed, or 0
