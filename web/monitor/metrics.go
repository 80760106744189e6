package monitor

import (
	"context"
	"log/slog"
	"net/http"
	"strconv"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"meterbook/jobs"
	"meterbook/jobs/backup"
	"meterbook/store"
)

// Metrics holds one server's Prometheus metrics.
type Metrics struct {
	registry *prometheus.Registry
	requests *prometheus.HistogramVec
	jobs     *prometheus.CounterVec
}

// NewMetrics creates and registers the metrics. Backups may be nil.
func NewMetrics(s *store.Store, backups *backup.Schedule) *Metrics {
	m := &Metrics{
		registry: prometheus.NewRegistry(),
		requests: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name: "meterbook_request_duration_seconds", Help: "How long requests took.",
			Buckets: []float64{.001, .005, .025, .1, .25, 1, 5, 30},
		}, []string{"route", "status"}),
		jobs: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "meterbook_job_runs_total", Help: "Runs of the scheduled jobs.",
		}, []string{"name", "result"}),
	}
	m.registry.MustRegister(m.requests, m.jobs, healthCollector{s}, collectors.NewGoCollector(),
		collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	if backups != nil {
		m.registry.MustRegister(prometheus.NewGaugeFunc(
			prometheus.GaugeOpts{
				Name: "meterbook_backup_timestamp_seconds",
				Help: "When the newest scheduled backup was taken; 0 if there is none.",
			},
			func() float64 { return float64(max(0, backups.Newest().Unix())) }))
	}
	return m
}

// Handler serves the metrics at /metrics.
func (m *Metrics) Handler() http.Handler {
	mux := http.NewServeMux()
	mux.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{}))
	return mux
}

func (m *Metrics) observeRequest(route string, status int, took time.Duration) {
	m.requests.WithLabelValues(route, strconv.Itoa(status)).Observe(took.Seconds())
}

// JobRan counts a run of a job.
func (m *Metrics) JobRan(name jobs.Name, failed bool) {
	// Both start at zero, or a rate would miss the first failure.
	counter := m.jobs.WithLabelValues(string(name), "ok")
	failures := m.jobs.WithLabelValues(string(name), "failed")
	if failed {
		counter = failures
	}
	counter.Inc()
}

// healthCollector reads the store's health figures at each scrape.
type healthCollector struct{ store *store.Store }

var (
	eventsDesc = prometheus.NewDesc("meterbook_events_total", "Events that this server was sent.",
		[]string{"outcome"}, nil)
	upDesc         = prometheus.NewDesc("meterbook_database_up", "1 if the database answers.", nil, nil)
	settlementDesc = prometheus.NewDesc("meterbook_settlement_lag_seconds",
		"How long the oldest period that is due has waited.", nil, nil)
	failingDesc = prometheus.NewDesc("meterbook_settlement_failing_periods",
		"Periods whose last rating failed.", nil, nil)
	pendingDesc = prometheus.NewDesc("meterbook_outbox_pending",
		"Notices and webhooks that are still to be delivered.", nil, nil)
	outboxDesc = prometheus.NewDesc("meterbook_outbox_lag_seconds",
		"How long the oldest delivery that is due has waited.", nil, nil)
)

func (healthCollector) Describe(to chan<- *prometheus.Desc) {
	for _, desc := range []*prometheus.Desc{eventsDesc, upDesc, settlementDesc, failingDesc, pendingDesc, outboxDesc} {
		to <- desc
	}
}

func (v healthCollector) Collect(to chan<- prometheus.Metric) {
	accepted, duplicates, refused := v.store.Ingested()
	for outcome, count := range map[string]int64{"accepted": accepted, "duplicate": duplicates, "refused": refused} {
		to <- prometheus.MustNewConstMetric(eventsDesc, prometheus.CounterValue, float64(count), outcome)
	}
	gauge := func(desc *prometheus.Desc, value float64) {
		to <- prometheus.MustNewConstMetric(desc, prometheus.GaugeValue, value)
	}
	ctx, cancel := context.WithTimeout(context.Background(), probeTimeout)
	defer cancel()
	now, err := v.store.Health(ctx)
	if err != nil {
		slog.WarnContext(ctx, "cannot read the database's metrics", "error", err)
		gauge(upDesc, 0)
		return
	}
	gauge(upDesc, 1)
	gauge(settlementDesc, now.SettlementLag.Seconds())
	gauge(failingDesc, float64(now.FailingPeriods))
	gauge(pendingDesc, float64(now.PendingDeliveries))
	gauge(outboxDesc, now.OutboxLag.Seconds())
}
