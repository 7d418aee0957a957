/*
 * A caller and a PSAP in one thread, light enough to saturate a proxy from one core. Loopback only.
 *
 *   load udp|tcp|tls PROXY_PORT SOURCE_ADDRESS SOURCE_PORT PSAP_PORT RATE CALLS TALK_MS STAMPS INVITE_FILE PLACES_FILE
 *        [LATER_RATE LATER_CALLS]
 *
 * In the INVITE, each run of '#' becomes the call's number, which must open the Call-ID, and the run of '~' the next line
 * of PLACES_FILE. Form feeds part several INVITEs, which are sent in turn. With TLS, callers keep four connections, and
 * LOAD_CERTIFICATE and LOAD_KEY name PEM files. A negative TALK_MS leaves calls up. STAMPS 1 times each INVITE from caller to PSAP.
 * LATER_CALLS follow the others without a break. If the INVITE's Via offers RFC 7339, the proxy's feedback is obeyed.
 * Prints its totals as a line of JSON each second and at the end.
 */
#include "link.h"

#include <arpa/inet.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

#define MS 1000000LL
#define SECOND (1000 * MS)
#define T1 (500 * MS)
enum { GIVE_UP_TICKS = 16, MAX_LINKS = 64, MAX_ROUTES = 8, MAX_FIELDS = 16, MAX_INVITES = 16, TLS_CALLERS = 4, WAITING = 1 << 22 };

enum state { INVITING, RINGING, TALKING, HANGING_UP, OVER };
static struct call {
    uint8_t state, ticks;
    char *answer, *bye; /* kept to be sent again */
    int64_t sent, latency;
} *calls;

/* Every entry of a queue waits equally long, so the oldest is due first. */
static struct queue {
    struct waiting { int call, state; int64_t due; } *entries;
    unsigned head, tail;
} ticks, talks;

static long offered, completed, refused, failed, dropped, withheld, resent, total, first_calls, last_troubled = -1;
static double first_rate, later_rate;
static struct { bool obeyed; int percent; int64_t until; } control;
static int64_t now, talk;
static bool tcp, stamps;
static const char *transport;
static SSL_CTX *tls;
static struct sockaddr_in proxy, source, psap;
static struct link *links[MAX_LINKS]; /* the caller's, then the PSAP's */
static int link_count, callers = 1, invite_count;
static char *places, via[96];
static size_t places_length, place_width;
static struct invite {
    char *text, *place;
    size_t length;
    struct field { char *start; size_t width; } numbers[MAX_FIELDS];
} invites[MAX_INVITES];

static void await(struct queue *queue, int call, int64_t delay) {
    if (queue->tail - queue->head == WAITING) fail("too many calls are waiting");
    queue->entries[queue->tail++ % WAITING] = (struct waiting){call, calls[call].state, now + delay};
}

static void enter(int id, enum state state) {
    calls[id].state = state;
    calls[id].ticks = 0;
}

static void finish(int id, long *outcome) {
    struct call *call = &calls[id];
    free(call->answer);
    free(call->bye);
    call->answer = call->bye = NULL;
    call->state = OVER;
    ++*outcome;
    if (outcome != &completed && id > last_troubled) last_troubled = id;
}

/* ---- Text ---- */

struct line { const char *start; int length; }; /* with its CRLF */
#define LINE(line) (line).length, (line).start
#define NAMED(line, name) (!strncasecmp((line).start, name, sizeof name - 1))

struct head {
    struct line from, to, call_id, cseq, contact, vias[MAX_ROUTES], routes[MAX_ROUTES];
    int via_count, route_count, call;
};

static struct head read_head(const char *text) {
    struct head head = {.call = -1};
    for (const char *end = strchr(text, '\n'), *start; end && end[1] != '\r' && (end = strchr(start = end + 1, '\n'));) {
        struct line line = {start, end + 1 - start};
        if (NAMED(line, "Via:") && head.via_count < MAX_ROUTES) head.vias[head.via_count++] = line;
        else if (NAMED(line, "Record-Route:") && head.route_count < MAX_ROUTES) head.routes[head.route_count++] = line;
        else if (NAMED(line, "From:")) head.from = line;
        else if (NAMED(line, "To:")) head.to = line;
        else if (NAMED(line, "Call-ID:")) head.call_id = line;
        else if (NAMED(line, "CSeq:")) head.cseq = line;
        else if (NAMED(line, "Contact:")) head.contact = line;
    }
    if (head.call_id.length && head.cseq.length && head.to.length) {
        char *rest;
        long id = strtol(head.call_id.start + sizeof "Call-ID:", &rest, 10);
        /* What follows the number tells this run's calls from an earlier run's. */
        const char *ours = strstr(invites[0].text, "Call-ID:") + (rest - head.call_id.start);
        if (id >= 0 && id < offered && !strncmp(rest, ours, strcspn(rest, "\r"))) head.call = id;
    }
    return head;
}

static char *append(char *out, struct line line) { return mempcpy(out, line.start, line.length); }

/* ---- The PSAP ---- */

static int write_response(char *text, const char *status, const struct head *head, bool opens_dialog, const char *sdp) {
    char *out = stpcpy(text, status);
    for (int i = 0; i < head->via_count; i++) out = append(out, head->vias[i]);
    for (int i = 0; opens_dialog && i < head->route_count; i++) out = append(out, head->routes[i]);
    out = append(append(append(append(out, head->from), head->call_id), head->cseq), head->to);
    if (opens_dialog)
        out += sprintf(out - 2, ";tag=psap\r\nContact: <sip:psap@127.0.0.1:%d;transport=%s>\r\n", ntohs(psap.sin_port), transport) - 2;
    if (*sdp) out = stpcpy(out, "Content-Type: application/sdp\r\n");
    return out + sprintf(out, "Content-Length: %zu\r\n\r\n%s", strlen(sdp), sdp) - text;
}

static void on_request(const struct message *message) {
    static const char SDP[] = "v=0\r\no=psap 1 1 IN IP4 127.0.0.1\r\ns=-\r\nc=IN IP4 127.0.0.1\r\nt=0 0\r\n"
                              "m=audio 6002 RTP/AVP 0\r\na=rtpmap:0 PCMU/8000\r\n";
    static char text[2 * MAX_MESSAGE];
    if (!strncmp(message->text, "ACK", 3)) return;
    struct head head = read_head(message->text);
    bool is_invite = !strncmp(message->text, "INVITE", 6);
    if (is_invite)
        link_queue(message->link, text, write_response(text, "SIP/2.0 180 Ringing\r\n", &head, true, ""), &message->from);
    link_queue(message->link, text, write_response(text, "SIP/2.0 200 OK\r\n", &head, is_invite, is_invite ? SDP : ""), &message->from);
    if (!is_invite || head.call < 0) return;
    struct call *call = &calls[head.call];
    if (call->sent && message->arrived && !call->latency) call->latency = message->arrived - call->sent;
    if (!tcp && call->state <= RINGING && !call->answer) call->answer = strdup(text);
}

/* ---- The caller ---- */

static struct link *caller(int id) { return links[id % callers]; }

static void send_invite(int id) {
    struct invite *invite = &invites[id % invite_count];
    for (struct field *field = invite->numbers; field->start; field++)
        for (size_t i = field->width, rest = id; i-- > 0; rest /= 10) field->start[i] = '0' + rest % 10;
    memcpy(invite->place, places + id * (place_width + 1) % places_length, place_width);
    if (stamps && !calls[id].sent) calls[id].sent = link_send_stamped(caller(id), invite->text, invite->length, &proxy);
    else link_queue(caller(id), invite->text, invite->length, &proxy);
}

/* RFC 3261 12.2.1.1: to the Contact, by the Record-Route values in reverse. */
static int write_in_dialog(char *text, const char *method, int cseq, const struct head *head) {
    const char *target = memchr(head->contact.start, '<', head->contact.length) + 1;
    char *out = text + sprintf(text, "%s %.*s SIP/2.0\r\n%s-%s%d\r\n", method, (int)strcspn(target, ">"), target, via, method, head->call);
    for (int i = head->route_count; i-- > 0;)
        for (const char *start = head->routes[i].start, *end = start + head->routes[i].length; (end = memrchr(start, '<', end - start));)
            out += sprintf(out, "Route: %.*s>\r\n", (int)strcspn(end, ">"), end);
    out = append(append(append(out, head->from), head->to), head->call_id);
    return out + sprintf(out, "CSeq: %d %s\r\nMax-Forwards: 70\r\nContent-Length: 0\r\n\r\n", cseq, method) - text;
}

static void on_final_response_to_invite(int status, const struct head *head) {
    static char text[2 * MAX_MESSAGE];
    int id = head->call;
    struct call *call = &calls[id];
    if (status >= 300 || !head->contact.length) {
        int length = sprintf(text, "ACK urn:service:sos SIP/2.0\r\n%.*s%.*s%.*s%.*sCSeq: 1 ACK\r\nMax-Forwards: 70\r\nContent-Length: 0\r\n\r\n",
                             LINE(head->vias[0]), LINE(head->from), LINE(head->to), LINE(head->call_id));
        link_queue(caller(id), text, length, &proxy);
        if (call->state <= RINGING) finish(id, status == 503 ? &refused : &failed);
        return;
    }
    link_queue(caller(id), text, write_in_dialog(text, "ACK", 1, head), &proxy);
    if (call->state > RINGING) return;
    if (talk < 0) return finish(id, &completed);
    write_in_dialog(text, "BYE", 2, head);
    call->bye = strdup(text);
    enter(id, TALKING);
    await(&talks, id, talk);
}

/* RFC 7339 5.4. Loopback keeps responses in order, so oc-seq is not needed. */
static void read_feedback(struct line via) {
    const char *loss = memmem(via.start, via.length, ";oc=", 4), *validity = memmem(via.start, via.length, ";oc-validity=", 13);
    if (!loss) return;
    control.percent = atoi(loss + 4);
    control.until = now + (validity ? atoi(validity + 13) : 500) * MS;
}

static void offer(int id) {
    if (now < control.until && rand() % 100 < control.percent) return finish(id, &withheld);
    send_invite(id);
    await(&ticks, id, T1);
}

static void on_message(const struct message *message) {
    if (strncmp(message->text, "SIP/2.0 ", 8)) return on_request(message);
    struct head head = read_head(message->text);
    if (head.call < 0) return;
    if (control.obeyed && head.via_count) read_feedback(head.vias[0]);
    int status = atoi(message->text + 8);
    struct call *call = &calls[head.call];
    if (memmem(head.cseq.start, head.cseq.length, "BYE", 3)) {
        if (status >= 200 && call->state == HANGING_UP) finish(head.call, status == 200 ? &completed : &dropped);
    } else if (status >= 200) on_final_response_to_invite(status, &head);
    else if (call->state == INVITING) call->state = RINGING;
}

static void hang_up(struct waiting entry) {
    link_queue(caller(entry.call), calls[entry.call].bye, strlen(calls[entry.call].bye), &proxy);
    enter(entry.call, HANGING_UP);
    await(&ticks, entry.call, T1);
}

/* Sends again after 1, 3, 7 and 15 times T1, as RFC 3261 17 does, but gives up after 8 s. */
static void tick(struct waiting entry) {
    struct call *call = &calls[entry.call];
    bool setting_up = call->state <= RINGING;
    if (setting_up != (entry.state <= RINGING) || call->state == OVER) return;
    if (++call->ticks == GIVE_UP_TICKS) return finish(entry.call, setting_up ? &failed : &dropped);
    await(&ticks, entry.call, T1);
    if (tcp || (call->ticks & (call->ticks + 1))) return;
    if (!setting_up) link_queue(links[0], call->bye, strlen(call->bye), &proxy);
    else if (call->answer) link_queue(links[1], call->answer, strlen(call->answer), &proxy);
    else if (call->state == INVITING) send_invite(entry.call);
    else return;
    resent++;
    if (entry.call > last_troubled) last_troubled = entry.call;
}

/* Runs what is due, and returns the earlier of `wake` and the next entry's time. */
static int64_t run_due(struct queue *queue, void (*run)(struct waiting), int64_t wake) {
    while (queue->head != queue->tail) {
        struct waiting entry = queue->entries[queue->head % WAITING];
        if (entry.due > now) return entry.due < wake ? entry.due : wake;
        queue->head++;
        run(entry);
    }
    return wake;
}

/* ---- The loop ---- */

static int64_t clock_nanos(clockid_t clock) {
    struct timespec time;
    clock_gettime(clock, &time);
    return time.tv_sec * SECOND + time.tv_nsec;
}

static void report(int64_t start, int64_t last_offer, bool latencies) {
    printf("{\"seconds\":%.3f,\"offeringSeconds\":%.3f,\"cpuSeconds\":%.3f,\"offered\":%ld,\"completed\":%ld,\"refused\":%ld,"
           "\"failed\":%ld,\"dropped\":%ld,\"withheld\":%ld,\"resent\":%ld,\"lastTroubled\":%ld,\"latencyNanos\":[",
           (now - start) / 1e9, (last_offer - start) / 1e9, clock_nanos(CLOCK_PROCESS_CPUTIME_ID) / 1e9,
           offered, completed, refused, failed, dropped, withheld, resent, last_troubled);
    for (long i = 0, count = 0; latencies && i < offered; i++)
        if (calls[i].latency) printf(count++ ? ",%ld" : "%ld", (long)calls[i].latency);
    puts("]}");
    fflush(stdout);
}

static void exchange(int listener, int64_t wait) {
    struct pollfd fds[MAX_LINKS + 1];
    int count = link_count;
    for (int i = 0; i < count; i++) {
        link_flush(links[i]);
        fds[i] = (struct pollfd){links[i]->fd, POLLIN | (links[i]->out_used ? POLLOUT : 0), 0};
    }
    fds[count] = (struct pollfd){count < MAX_LINKS ? listener : -1, POLLIN, 0};
    if (wait < 0) wait = 0;
    ppoll(fds, count + 1, &(struct timespec){wait / SECOND, wait % SECOND}, NULL);
    now = clock_nanos(CLOCK_MONOTONIC);
    for (int i = 0; i < count; i++)
        if ((fds[i].revents & ~POLLOUT) && !link_read(links[i], on_message)) link_close(links[i]);
    if (!fds[count].revents) return;
    links[link_count] = link_open(accept(listener, NULL, NULL), true);
    if (tls) link_secure(links[link_count], tls, false);
    link_count++;
}

/* When the next call is due, from the start. */
static int64_t next_offer(void) {
    if (offered <= first_calls) return offered * SECOND / first_rate;
    return first_calls * SECOND / first_rate + (offered - first_calls) * SECOND / later_rate;
}

static void run(int listener) {
    int64_t start = now = clock_nanos(CLOCK_MONOTONIC), next_report = start + SECOND, last_offer = start;
    while (completed + refused + failed + dropped + withheld < total) {
        for (int burst = 0; burst < BATCH / 4 && offered < total && start + next_offer() <= now; burst++) {
            offer(offered++);
            last_offer = now;
        }
        if (now >= next_report) {
            report(start, last_offer, false);
            next_report += SECOND;
        }
        int64_t wake = offered < total ? start + next_offer() : next_report;
        wake = run_due(&ticks, tick, run_due(&talks, hang_up, wake < next_report ? wake : next_report));
        exchange(listener, wake - now);
    }
    for (int i = 0; i < link_count; i++) link_flush(links[i]);
    report(start, last_offer, true);
}

static char *read_file(const char *path, size_t *length) {
    char *text = NULL;
    size_t size;
    FILE *file = fopen(path, "rb");
    ssize_t count = file ? getdelim(&text, &size, 0, file) : -1;
    if (count <= 0) fail(path);
    fclose(file);
    *length = count;
    return text;
}

static struct sockaddr_in address(const char *host, const char *port) {
    struct sockaddr_in result = {AF_INET, htons(atoi(port)), {inet_addr(host)}, {0}};
    if (ntohl(result.sin_addr.s_addr) >> 24 == IN_LOOPBACKNET) return result;
    fprintf(stderr, "%s is not a loopback address\n", host);
    exit(2);
}

static int bound(const struct sockaddr_in *to) {
    int on = 1, fd = socket(AF_INET, tcp ? SOCK_STREAM : SOCK_DGRAM, 0);
    if (tcp) setsockopt(fd, SOL_SOCKET, SO_REUSEADDR, &on, sizeof on);
    if (bind(fd, (const void *)to, sizeof *to)) fail("bind");
    return fd;
}

static void read_invites(const char *path) {
    size_t length;
    char *rest = read_file(path, &length);
    for (char *text; invite_count < MAX_INVITES && (text = strsep(&rest, "\f"));) {
        struct invite *invite = &invites[invite_count++];
        *invite = (struct invite){.text = text, .place = strchr(text, '~'), .length = strlen(text)};
        if (!invite->place) fputs("load: an INVITE has no place\n", stderr), exit(2);
        for (int i = 0; i < MAX_FIELDS - 1 && (text = strchr(text, '#')); text += invite->numbers[i++].width)
            invite->numbers[i] = (struct field){text, strspn(text, "#")};
    }
    place_width = strspn(invites[0].place, "~");
    control.obeyed = strstr(invites[0].text, ";oc;");
}

static void use_tls(void) {
    const char *certificate = getenv("LOAD_CERTIFICATE"), *key = getenv("LOAD_KEY");
    callers = TLS_CALLERS;
    tls = SSL_CTX_new(TLS_method());
    if (!certificate || !key || SSL_CTX_use_certificate_chain_file(tls, certificate) != 1
        || SSL_CTX_use_PrivateKey_file(tls, key, SSL_FILETYPE_PEM) != 1)
        fail("LOAD_CERTIFICATE or LOAD_KEY");
}

int main(int argc, char **argv) {
    if (argc != 12 && argc != 14) return fputs("load: the arguments are listed at the top of load.c\n", stderr), 2;
    transport = argv[1];
    tcp = strcmp(transport, "udp");
    if (!strcmp(transport, "tls")) use_tls();
    proxy = address("127.0.0.1", argv[2]);
    source = address(argv[3], argv[4]);
    psap = address("127.0.0.1", argv[5]);
    first_rate = atof(argv[6]);
    first_calls = atol(argv[7]);
    later_rate = argc > 12 ? atof(argv[12]) : first_rate;
    total = first_calls + (argc > 12 ? atol(argv[13]) : 0);
    talk = atol(argv[8]) * MS;
    stamps = atoi(argv[9]);
    read_invites(argv[10]);
    places = read_file(argv[11], &places_length);
    snprintf(via, sizeof via, "Via: SIP/2.0/%s %s:%s;branch=z9hG4bK-%lx", tls ? "TLS" : tcp ? "TCP" : "UDP", argv[3], argv[4], (long)clock_nanos(CLOCK_REALTIME));

    calls = calloc(total, sizeof *calls);
    ticks.entries = calloc(WAITING, sizeof *ticks.entries);
    talks.entries = calloc(WAITING, sizeof *talks.entries);
    if (!calls || !ticks.entries || !talks.entries) fail("memory");
    int answering = bound(&psap);
    if (tcp && listen(answering, MAX_LINKS)) fail("listen");
    for (; link_count < callers; link_count++, source.sin_port = 0) {
        int fd = bound(&source);
        if (tcp && connect(fd, (void *)&proxy, sizeof proxy)) fail("connect");
        links[link_count] = link_open(fd, tcp);
        if (tls) link_secure(links[link_count], tls, true);
    }
    if (!tcp) links[link_count++] = link_open(answering, false);
    /* The kernel starts stamping arrivals a moment after the first socket asks for it. */
    if (stamps) nanosleep(&(struct timespec){0, 50 * MS}, NULL);
    run(tcp ? answering : -1);
}
