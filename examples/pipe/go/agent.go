// An honest player of goods with additive values or XOR bids, negotiation included.
//
//	go build -o agent agent.go
//	fairwire pipe --name ann --valuation ann.json -- ./agent
package main

import (
	"encoding/json"
	"math/big"
	"os"
)

// One struct holds the fields of hello and of every query.
type line struct {
	Type          string
	Valuation     json.RawMessage
	Bundle, Goods []string
	Bundles       [][]string
	Own           int
}

var own struct {
	Type   string
	Values map[string]json.Number
	Bids   []struct {
		Goods []string
		Value json.Number
	}
}
var written json.RawMessage

// Fractions, because 0.1 + 0.2 must tie with 0.3.
func exact(number json.Number) *big.Rat {
	if value, ok := new(big.Rat).SetString(string(number)); ok {
		return value
	}
	return new(big.Rat) // a good that the valuation does not mention
}

func worth(bundle []string, without string) *big.Rat {
	total, held := new(big.Rat), map[string]bool{}
	for _, good := range bundle {
		if held[good] = good != without; held[good] {
			total.Add(total, exact(own.Values[good]))
		}
	}
	for _, bid := range own.Bids {
		inside := true
		for _, good := range bid.Goods {
			inside = inside && held[good]
		}
		if inside && exact(bid.Value).Cmp(total) > 0 {
			total = exact(bid.Value)
		}
	}
	return total
}

func values(bundles ...[]string) []float64 {
	found := make([]float64, len(bundles))
	for at, bundle := range bundles {
		found[at], _ = worth(bundle, "").Float64()
	}
	return found
}

func envyEnder(mine, theirs []string) any {
	envies := func(without string) bool { return worth(theirs, without).Cmp(worth(mine, without)) > 0 }
	if !envies("") {
		return nil
	}
	for _, item := range append(append([]string{}, theirs...), mine...) {
		if !envies(item) {
			return item
		}
	}
	return nil
}

func answer(query line) any {
	switch query.Type {
	case "hello":
		written = query.Valuation
		if json.Unmarshal(written, &own) != nil || own.Type != "additive" && own.Type != "xor" {
			os.Exit(2) // "I cannot use this valuation"
		}
		return []string{"goods", "negotiation"}
	case "pick":
		best, most := "", new(big.Rat)
		for at, good := range query.Goods {
			if with := worth(append(query.Bundle, good), ""); at == 0 || with.Cmp(most) > 0 {
				best, most = good, with
			}
		}
		return best
	case "rank":
		worths, levels := values(query.Bundles...), make([]int, len(query.Bundles))
		for at, value := range worths {
			for _, other := range worths {
				if other < value {
					levels[at]++
				}
			}
		}
		return levels
	case "appraise":
		without := make([]any, len(query.Bundles))
		for at, bundle := range query.Bundles {
			without[at] = envyEnder(query.Bundles[query.Own], bundle)
		}
		return map[string]any{"values": values(query.Bundles...), "whole": values(query.Goods)[0], "without": without}
	case "reveal":
		return written
	case "declare":
		return own.Type == "additive"
	}
	return values(query.Bundles...) // quote
}

func main() {
	in, out := json.NewDecoder(os.Stdin), json.NewEncoder(os.Stdout)
	for query := (line{}); in.Decode(&query) == nil; query = (line{}) {
		out.Encode(map[string]any{"value": answer(query)})
	}
}
