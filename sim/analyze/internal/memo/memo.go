// Package memo remembers results by the values of just those parameters that
// they depend on, so that a slider or a map repeats no work that it cannot change.
package memo

import (
	"encoding/binary"
	"math"
	"sync"

	"trophic/sim/internal/expr"
)

// capacity is above the width of a parameter plane, whose columns share results row after row.
const capacity = 512

// Table is a bounded store of results. It is safe for concurrent use.
type Table[V any] struct {
	reads   []int
	mutex   sync.RWMutex
	entries map[string]V
}

// New makes a table for results that depend on the parameters in the formulas.
func New[V any](formulas ...expr.Expr) *Table[V] {
	t := &Table[V]{entries: map[string]V{}}
	expr.Walk(formulas, func(e expr.Expr) {
		if e.Op() == expr.OpParam {
			t.reads = append(t.reads, e.Index())
		}
	})
	return t
}

// Get returns the result for these parameters and whatever else it depends on.
// If there is none it calls compute, and stores the result unless that was cut
// short. Callers share results, and must not change them.
func (t *Table[V]) Get(params, others []float64, compute func() (result V, whole bool)) V {
	key := make([]byte, 0, 256)
	for _, i := range t.reads {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(params[i]))
	}
	for _, v := range others {
		key = binary.LittleEndian.AppendUint64(key, math.Float64bits(v))
	}
	t.mutex.RLock()
	result, found := t.entries[string(key)]
	t.mutex.RUnlock()
	if found {
		return result
	}
	result, whole := compute()
	if whole {
		t.mutex.Lock()
		defer t.mutex.Unlock()
		if len(t.entries) >= capacity {
			clear(t.entries)
		}
		t.entries[string(key)] = result
	}
	return result
}

// Once returns what build made for this key in the map, and calls it on first use.
func Once[K comparable, V any](m *sync.Map, key K, build func() V) V {
	entry, ok := m.Load(key)
	if !ok {
		entry, _ = m.LoadOrStore(key, sync.OnceValue(build))
	}
	return entry.(func() V)()
}
