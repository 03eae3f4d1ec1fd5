module Orphan where
