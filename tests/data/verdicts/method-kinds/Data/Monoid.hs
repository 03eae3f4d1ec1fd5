module Data.Monoid where
type Sum a = a
