//go:build linux

package bench

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"encoding/hex"
	"fmt"
	"io"
	"math/rand/v2"
	"net"
	"net/http"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	. "meterbook/store/storetest"
)

// client is one connection. It does as little as it can, since it shares the processors with the server.
type client struct {
	conn   net.Conn
	reader *bufio.Reader
	key    string
	body   []byte
}

func (s *server) client() *client {
	conn := Must(net.Dial("tcp", s.address))
	s.b.Cleanup(func() { _ = conn.Close() })
	c := &client{conn: conn, reader: bufio.NewReader(conn), key: s.key}
	c.ask("GET /readyz", "", "") // The server soon closes a connection that has sent nothing.
	return c
}

func (c *client) send(route, cookie string, body []byte) {
	Must(fmt.Fprintf(c.conn, "%s HTTP/1.1\r\nHost: bench\r\nAuthorization: Bearer %s\r\nCookie: %s\r\nContent-Type: application/json\r\nContent-Length: %d\r\n\r\n%s",
		route, c.key, cookie, len(body), body))
}

// report sends new events, and panics unless all are accepted. It reads no more than it must to know that.
func (c *client) report(count, firstAccount, accounts int) {
	c.body = appendEvents(c.body[:0], count, firstAccount, accounts)
	c.send("POST /api/v1/events", "", c.body)
	if status := Must(c.reader.ReadSlice('\n')); !bytes.HasPrefix(status, []byte("HTTP/1.1 200")) {
		panic("events: " + string(status))
	}
	for len(Must(c.reader.ReadSlice('\n'))) > len("\r\n") {
		continue // A header.
	}
	if receipt := Must(c.reader.ReadSlice('\n')); !bytes.Contains(receipt, []byte(`"accepted":`+strconv.Itoa(count)+",")) {
		panic("events: " + string(receipt))
	}
}

// ask sends a request like "GET /", and panics unless it succeeds.
func (c *client) ask(route, cookie, body string) {
	c.send(route, cookie, []byte(body))
	response, err := http.ReadResponse(c.reader, nil)
	if err != nil {
		panic(fmt.Sprintf("%s: %v", route, err))
	}
	if response.StatusCode != http.StatusOK {
		panic(fmt.Sprintf("%s: %s %s", route, response.Status, Must(io.ReadAll(response.Body))))
	}
	Must(io.Copy(io.Discard, response.Body))
	_ = response.Body.Close()
}

func appendRandomID(to []byte) []byte {
	var id [16]byte
	binary.LittleEndian.PutUint64(id[:], rand.Uint64())
	binary.LittleEndian.PutUint64(id[8:], rand.Uint64())
	return hex.AppendEncode(to, id[:])
}

const eventData = `{"calls":250,"bytes":1048576}`

func appendEvents(to []byte, count, firstAccount, accounts int) []byte {
	if count > 1 {
		to = append(to, '[')
	}
	for range count {
		to = appendRandomID(append(to, `{"specversion":"1.0","id":"`...))
		to = append(to, `","source":"bench","type":"request","subject":"p`...)
		to = strconv.AppendInt(to, int64(firstAccount+rand.IntN(accounts)), 10)
		to = append(to, `","data":`+eventData+`},`...)
	}
	to = to[:len(to)-1]
	if count > 1 {
		to = append(to, ']')
	}
	return to
}

// together has some workers share a number of jobs, and returns how long they took.
func together(workers, jobs int, start func(worker int) (job func())) time.Duration {
	var all sync.WaitGroup
	var taken atomic.Int64
	each := make([]func(), workers)
	for i := range each {
		each[i] = start(i)
	}
	began := time.Now()
	for _, job := range each {
		all.Go(func() {
			for taken.Add(1) <= int64(jobs) {
				job()
			}
		})
	}
	all.Wait()
	return time.Since(began)
}

func (s *server) send(clients, total, each int) time.Duration {
	return together(clients, total/each, func(int) func() {
		c := s.client()
		return func() { c.report(each, 0, s.accounts) }
	})
}

// waits times a request again and again, while more says so, and returns the times in order.
func waits(more func(done int) bool, request func()) (all []time.Duration) {
	for more(len(all)) {
		began := time.Now()
		request()
		all = append(all, time.Since(began))
	}
	slices.Sort(all)
	return all
}

func p99(request func()) time.Duration {
	return waits(func(done int) bool { return done < 1000 }, request)[989]
}
