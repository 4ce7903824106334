package experiment

import (
	"slices"

	"cobrah/host/internal/plugins/spec"
	"cobrah/internal/fault"
)

// field reads the value of one key.
type field struct {
	key  string
	read func(node) error
}

// fields reads a mapping whose keys must be among the fields.
func (n node) fields(what string, fields []field) error {
	pairs, err := n.pairs(what)
	if err != nil {
		return err
	}
	var keys []string
	for _, f := range fields {
		keys = append(keys, f.key)
	}
	for _, p := range pairs {
		i := slices.Index(keys, p.key.Value)
		if i < 0 {
			return p.key.place().Errorf("%s", fault.Unknown("key", p.key.Value, keys))
		}
		if err := fields[i].read(p.value); err != nil {
			return err
		}
	}
	return nil
}

// one is a field with a single value, which parse converts.
func one[T any](key string, to *T, parse func(spec.Scalar) (T, error)) field {
	return field{key, func(n node) error {
		s, err := n.scalar(key)
		if err != nil {
			return err
		}
		*to, err = parse(s)
		return err
	}}
}

// many is a field with a list of one or more values.
func many[T any](key string, to *[]T, parse func(spec.Scalar) (T, error)) field {
	return field{key, func(n node) error {
		items := n.items()
		if len(items) == 0 {
			return n.place().Errorf("%s is an empty list", key)
		}
		*to = make([]T, len(items))
		for i, item := range items {
			if err := one(key, &(*to)[i], parse).read(item); err != nil {
				return err
			}
		}
		return nil
	}}
}
