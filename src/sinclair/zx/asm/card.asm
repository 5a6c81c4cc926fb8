; The ZXNETUSB card and socket 0 of its W5300, through ports alone, in either port map.

CARD            equ $AB                 ; the low byte of every port
PAGE_PORT       equ $81AB
ACCESS_PORT     equ $82AB
CONTROL_PORT    equ $83AB

PORT_ACCESS     equ $10                 ; in ACCESS_PORT
LATER_DEVICE    equ $40                 ; the USB role in the later map, set at reset
W5300_RUNNING   equ $14                 ; in CONTROL_PORT: out of reset, and its request let through
INT_TO_BUS      equ $40

W_IMR           equ $05
W_SHAR          equ $08

S_MR            equ $01
S_CR            equ $03
S_IR            equ $07
S_PORTR         equ $0A
S_DPORTR        equ $12
S_TX_WRSR       equ $22
S_RX_RSR        equ $2A
S_TX_FIFOR      equ $2E
S_RX_FIFOR      equ $30

UDP_MODE        equ $02
OPEN_COMMAND    equ $01
SEND_COMMAND    equ $20
RECV_COMMAND    equ $40
RECV_EVENT      equ $04
TIMEOUT_EVENT   equ $08
SENDOK_EVENT    equ $10

AUN_PORT_HIGH   equ $80                 ; 32768
UDP_HEADER_SIZE equ 8
VECTOR_PAGE     equ $FE

; Lets the W5300 out of reset, gives it the address 1.0.0.station and opens socket 0. Leaves interrupts on.
start_card:
        ld a,VECTOR_PAGE
        ld i,a
        ld hl,on_interrupt
        ld (VECTOR_PAGE*256+$FF),hl     ; the card gives no vector, so the bus floats
        im 2
        ld bc,ACCESS_PORT
        in a,(c)
        and LATER_DEVICE
        ld (later_map),a
        call sleep                      ; which also ends the reset
        call sleep                      ; at least the 10 ms that the chip needs
        xor a
        call select_page
        ld a,(station)
        ld (own_mac_end),a
        ld (own_ip_end),a
        ld hl,addresses
        ld b,W_SHAR
        ld e,addresses_end-addresses
        call write_registers
        ld b,W_IMR
        ld a,1                          ; socket 0
        out (c),a
        ld a,8
        call select_page
        ld b,S_MR
        ld a,UDP_MODE
        out (c),a
        ld hl,far_port
        ld b,S_PORTR
        ld e,2
        call write_registers
        ld a,OPEN_COMMAND
; Gives socket 0 the command in A.
command:
        ld bc,S_CR*256+CARD
        out (c),a
command_wait:
        in a,(c)
        jr nz,command_wait
        ret

; Puts the W5300's addresses from A*$40 in the data ports. A must be even. Gives C = CARD.
select_page:
        ld e,a
        ld a,(later_map)
        or a
        jr z,select_original
        ld bc,PAGE_PORT
        out (c),e
        jr select_access
select_original:
        ld a,e
        rlca
        rlca
        rlca
        rlca
select_access:
        or PORT_ACCESS
        ld bc,ACCESS_PORT
        out (c),a
        ret

; Copies E bytes from HL to the registers from B.
write_registers:
        ld c,CARD
        ld a,(hl)
        out (c),a
        inc hl
        inc b
        dec e
        jr nz,write_registers
        ret

; Halts until the next frame, or until the card has something to say.
sleep:
        di
        ld bc,CONTROL_PORT
        ld a,W5300_RUNNING+INT_TO_BUS
        out (c),a
        ei
        halt
        ret

; The card's request is a level, so it is shut off until the next sleep. Any other interrupt is a frame.
on_interrupt:
        push af
        push bc
        ld bc,CONTROL_PORT
        in a,(c)
        cpl
        and $80+INT_TO_BUS
        ld a,W5300_RUNNING
        out (c),a
        jr z,interrupt_done
        ld a,(frames_left)
        or a
        jr z,interrupt_done
        dec a
        ld (frames_left),a
interrupt_done:
        pop bc
        pop af
        ei
        reti

; Sends the DE bytes at HL to the station at far_net and far_station. Carry is set if ARP does not find it.
send_datagram:
        push de
        push hl
        ld hl,far_port
        ld b,S_DPORTR
        ld e,6
        call write_registers
        pop hl
        pop de
        ld b,S_TX_WRSR
        out (c),d
        inc b
        out (c),e
        call count_words
send_word:
        ld b,S_TX_FIFOR+1               ; OUTI lowers B first
        outi
        ld b,S_TX_FIFOR+2
        outi
        dec de
        ld a,d
        or e
        jr nz,send_word
        ld a,SEND_COMMAND
        call command
send_wait:
        ld bc,S_IR*256+CARD
        in a,(c)
        out (c),a                       ; nothing needs the RECV event: receive_datagram asks for the count
        and SENDOK_EVENT+TIMEOUT_EVENT
        jr nz,send_over
        call sleep
        jr send_wait
send_over:
        and TIMEOUT_EVENT
        ret z
        scf
        ret

; Reads the next datagram, with the chip's header, to udp_header. Gives its length in HL, or Z if there is none.
receive_datagram:
        ld bc,S_IR*256+CARD
        ld a,RECV_EVENT
        out (c),a
        ld b,S_RX_RSR
        in d,(c)
        inc b
        in a,(c)
        or d
        ret z
        ld hl,udp_header
        ld de,UDP_HEADER_SIZE
        call read_fifo
        ld a,(udp_length)
        ld d,a
        ld a,(udp_length+1)
        ld e,a
        push de
        call read_fifo
        ld a,RECV_COMMAND
        call command
        pop hl
        or 1
        ret

; Reads DE bytes, and a pad byte if that is odd, to HL.
read_fifo:
        call count_words
read_word:
        ld a,d
        or e
        ret z
        ld b,S_RX_FIFOR                 ; INI lowers B afterwards
        ini
        ld b,S_RX_FIFOR+1
        ini
        dec de
        jr read_word

; Turns DE from bytes into whole words.
count_words:
        inc de
        srl d
        rr e
        ret

addresses:
        db $02,0,0,0,0                  ; SHAR
own_mac_end:
        db 0
        db 0,0                          ; reserved
        db 0,0,0,0                      ; GAR
        db 255,255,0,0                  ; SUBR
        db 1,0,0                        ; SIPR
own_ip_end:
        db 0
addresses_end:

far_port:
        db AUN_PORT_HIGH,0              ; as Sn_DPORTR and Sn_DIPR want them
        db 1,0
far_net:
        db 0
far_station:
        db 0

later_map:
        db 0
frames_left:
        db 0                            ; counts down to 0 at 50 Hz
