; AUN: sending a packet until it is acknowledged, and dealing with whatever arrives.
; A station's address is a word with the net in its low byte, as the two come in an IP address.

AUN_BROADCAST   equ 1
AUN_DATA        equ 2
AUN_ACK         equ 3
AUN_NAK         equ 4
AUN_IMMEDIATE   equ 5
AUN_REPLY       equ 6
AUN_HEADER_SIZE equ 8

OS_PROCEDURE    equ 5                   ; control bytes travel without bit 7
MACHINE_TYPE    equ 8

SENDS           equ 4
ANSWER_FRAMES   equ 100

; Sends out_data, which ends at DE, to the station in peer, on port B with control byte C.
; If it is not taken, says why and sets carry.
transmit:
        ld hl,out_header
        ld (hl),AUN_DATA
        inc hl
        ld (hl),b
        inc hl
        ld (hl),c
        ld hl,(out_sequence)
        ld bc,4
        add hl,bc
        ld (out_sequence),hl
        ex de,hl
        ld de,out_header
        xor a
        ld (verdict),a
        sbc hl,de
        ld (out_length),hl
        ld a,SENDS
transmit_again:
        ld (sends_left),a
        ld hl,(peer)
        ld (far_net),hl
        ld hl,out_header
        ld de,(out_length)
        call send_datagram
        ld hl,absent_text
        jr c,report_peer
        ld hl,verdict
        ld a,ANSWER_FRAMES
        call await
        cp AUN_ACK
        ret z
        cp AUN_NAK
        ld hl,refused_text
        jr z,report_peer
        ld a,(sends_left)
        dec a
        jr nz,transmit_again
report_silence:
        ld hl,silent_text
; Prints a line about the peer that ends with the text at HL, and sets carry.
report_peer:
        push hl
        call fresh_line
        ld hl,station_text
        call print
        ld hl,(peer)
        call print_address
        pop hl
        call print
        scf
        ret

; Serves the network until the byte at HL is not 0, or for A frames. Gives the byte in A, and Z if it is still 0.
await:
        ld (frames_left),a
await_more:
        ld a,(hl)
        or a
        ret nz
        ld a,(frames_left)
        or a
        ret z
        push hl
        call serve
        pop hl
        jr await_more

; Deals with one datagram, or sleeps if there is none.
serve:
        call receive_datagram
        jp z,sleep
        ld de,AUN_HEADER_SIZE
        or a
        sbc hl,de
        ret c
        ld (in_length),hl
        ld a,(in_header)
        cp AUN_DATA
        jr z,on_data
        cp AUN_BROADCAST
        jp z,show_packet
        cp AUN_IMMEDIATE
        jr z,on_immediate
        call is_from_peer
        ret nz
        ld hl,(in_sequence)
        ld de,(out_sequence)
        sbc hl,de
        ret nz
        ld a,(in_header)
        ld (verdict),a
        ret

; Z, with no carry, if the datagram is from the peer.
is_from_peer:
        ld hl,(udp_sender)
        ld de,(peer)
        or a
        sbc hl,de
        ret

on_immediate:
        ld a,(in_control)
        cp MACHINE_TYPE
        ret nz
        ld hl,machine_type
        ld de,in_data
        ld bc,4
        ldir
        ld a,AUN_REPLY
        ld de,AUN_HEADER_SIZE+4
        jr answer_with

on_data:
        ld a,(in_port)
        or a
        jr nz,on_packet
        ld a,(in_control)               ; of the operations on port 0, only a notify is taken
        sub OS_PROCEDURE
        ld hl,(in_data)
        or h
        or l
        ld a,AUN_NAK
        jr nz,answer
        call acknowledge
        ret z
        jp show_notified
on_packet:
        call acknowledge
        ret z
        call take_reply
        ret z
        jp show_packet

; Gives Z if this is the last packet over again, because our ack came late.
acknowledge:
        ld a,AUN_ACK
        call answer
        ld hl,(udp_sender)
        ld de,(last_sender)
        ld (last_sender),hl
        or a
        sbc hl,de
        ld hl,(in_sequence)
        ld de,(last_sequence)
        ld (last_sequence),hl
        ret nz
        sbc hl,de
        ret

; Sends the datagram's header back with the type in A.
answer:
        ld de,AUN_HEADER_SIZE
; The same, for DE bytes.
answer_with:
        ld hl,(udp_sender)
        ld (far_net),hl
        ld hl,in_header
        ld (hl),a
        jp send_datagram

machine_type:
        db "ZX",$00,$01                 ; not one of Acorn's; version 1.00
station_text:
        db "Station ",0
absent_text:
        db " is not there",CR,0
refused_text:
        db " is not listening",CR,0
silent_text:
        db " did not answer",CR,0

peer:
        dw 0
verdict:
        db 0
sends_left:
        db 0
out_length:
        dw 0
in_length:
        dw 0
last_sender:
        dw 0
last_sequence:
        dw 0
