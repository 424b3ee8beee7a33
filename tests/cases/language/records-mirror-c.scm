; A record with storage types has the layout of the C struct that it mirrors.
(define-record-type packet :packet
  (make-packet kind length weight serial data)
  (kind u8 packet-kind)
  (length s16 packet-length)
  (weight f32 packet-weight)
  (serial int packet-serial)
  (data (^ u16) packet-data))

(define scramble! (external "scramble" (=> (packet) unit)))
(define halve (external "halve" (=> (f32) f32)))
(define minus-one (external "minus_one" (=> () int u8)))

(define (spaced x) (display x) (display " "))

(define (main)
  (let ((packet (make-packet 7 -300 1.5 -70000 (make-u16vector 2 65535))))
    (scramble! packet)
    (spaced (packet-kind packet))
    (spaced (packet-length packet))
    (spaced (packet-weight packet))
    (spaced (packet-serial packet))
    (spaced (u16vector-ref (packet-data packet) 1))
    (spaced (halve 5.0))
    (receive (whole byte) (minus-one)
      (spaced whole)
      (display byte))
    (newline)
    0))
