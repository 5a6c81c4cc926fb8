; A file server's client: command lines and catalogues.

FILE_SERVER     equ 254*256
REQUEST_PORT    equ $99
REPLY_PORT      equ $90
REPLY_FRAMES    equ 250
REPLY_WAITS     equ 6                   ; 30 s: a new server fetches its files at the first request

COMMAND_LINE    equ 0                   ; function codes
EXAMINE         equ 3
CATALOGUE_HEADER equ 4
SHORT_TEXT      equ 3                   ; EXAMINE's argument
ENTRIES_AT_ONCE equ 20
END_OF_REPLY    equ $80

PRINT_THIS      equ 4                   ; what a command's reply asks of the client
LOGGED_ON       equ 5
DISC_SELECTED   equ 6
NEW_DIRECTORY   equ 7
NOT_RECOGNISED  equ 8
NEW_LIBRARY     equ 9

; Sends the command line at HL to the file server and acts on the reply. Carry is set after an error.
file_command:
        ld a,COMMAND_LINE
        ld de,request_arguments
        call request
        ret c
        ld hl,reply_results
        ld a,(reply)
        cp PRINT_THIS
        jr z,print_reply
        ld de,handles
        ld bc,3
        cp LOGGED_ON
        jr z,keep_handles
        cp DISC_SELECTED
        jr z,keep_handles
        inc de
        ld c,1
        cp NEW_DIRECTORY
        jr z,keep_handles
        inc de
        cp NEW_LIBRARY
        jr z,keep_handles
        xor NOT_RECOGNISED
        ret nz
        ld hl,bad_command_text
        jp report_error
keep_handles:
        ldir
        or a
        ret

; Prints the catalogue of the directory named at HL.
catalogue:
        ld (directory_name),hl
        ld a,CATALOGUE_HEADER
        ld de,request_arguments
        call request
        ret c
        ld hl,reply_results
        call print_reply
        xor a
catalogue_more:
        ld hl,request_arguments
        ld (hl),SHORT_TEXT
        inc hl
        ld (hl),a                       ; the first entry wanted
        inc hl
        ld (hl),ENTRIES_AT_ONCE
        inc hl
        ex de,hl
        ld hl,(directory_name)
        ld a,EXAMINE
        call request
        ret c
        ld a,(reply_results)
        or a
        jp z,fresh_line
        ld hl,reply_results+2
        call print_entries
        ld a,(reply_results)
        ld hl,request_arguments+1
        add a,(hl)
        jr nc,catalogue_more
        jp fresh_line

; Prints the text of a reply from HL, on lines of its own. Clears carry.
print_reply:
        call fresh_line
        call print_entries
        call fresh_line
        or a
        ret

; Prints from HL to the end of the reply. The 0 after each entry moves on to the next column.
print_entries:
        ld a,(hl)
        inc hl
        cp END_OF_REPLY
        ret z
        or a
        push af
        call nz,print_char
        pop af
        call z,next_column
        jr print_entries

; Makes the request with function code A, whose arguments end with the line at HL, copied to DE.
; The reply is left in reply. If there is none, or it is an error, says so and sets carry.
request:
        ld (request_function),a
        call copy_line
        push de
        ld a,REPLY_PORT
        ld (out_data),a
        ld hl,handles
        ld de,request_handles
        ld bc,3
        ldir
        pop de
        ld hl,FILE_SERVER
        ld (peer),hl
        xor a
        ld (replied),a
        ld bc,REQUEST_PORT*256
        call transmit
        jr c,request_over
        ld hl,replied
        ld b,REPLY_WAITS
await_reply:
        push bc
        ld a,REPLY_FRAMES
        call await
        pop bc
        jr nz,request_over
        djnz await_reply
        call report_silence
request_over:
        ld a,1
        ld (replied),a
        ret c
        ld a,(reply+1)
        or a
        ret z
        ld hl,reply_results
report_error:
        call print_reply
        scf
        ret

; Keeps the packet, and gives Z, if it is the reply that is awaited.
take_reply:
        ld a,(in_port)
        cp REPLY_PORT
        ret nz
        call is_from_peer
        ret nz
        ld a,(replied)
        or a
        ret nz
        ld hl,in_data
        ld de,reply
        ld bc,(in_length)
        inc bc                          ; LDIR would take 0 for 65536
        ldir
        dec de
        ex de,hl
        ld b,5                          ; so that even an empty reply ends, wherever its text is looked for
end_reply:
        ld (hl),END_OF_REPLY
        inc hl
        djnz end_reply
        ld a,1
        ld (replied),a
        cp a
        ret

bad_command_text:
        db "Bad command",END_OF_REPLY

handles:
        db 0,0,0                        ; the user's root, the current directory and the library
replied:
        db 1                            ; 0 while a reply is awaited
directory_name:
        dw 0
