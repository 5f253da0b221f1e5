# How an ant picks its next city: roulette-wheel selection by the weights of equation 3.3. The law
# is exact, but most draws read only the weights of the nearest few cities. It is part of
# ant_colony.pyx.


cdef inline double _visibility(AntColony self, double nearest, double gap) noexcept nogil:
    """(nearest / gap) ^ beta, for a distance `gap` from a city whose least positive one is
    `nearest`.
    """
    if gap <= 0:
        return _COINCIDENT if self.beta else 1
    cdef double power = 1, ratio = nearest / gap
    cdef int exponent = <int>self.beta
    if exponent != self.beta:
        return pow(ratio, self.beta)
    while exponent:
        power *= ratio if exponent & 1 else 1
        exponent >>= 1
        ratio *= ratio if exponent else 1
    return power


cdef void _fill_row(AntColony self) noexcept nogil:
    """Computes the next city's row of weights, without pheromone, and finds its nearest cities."""
    cdef int other, k, city = self.rows
    cdef double* row = self.weights + <size_t>city * self.n
    cdef NearCities* near = self.near + city
    cdef double nearest = INFINITY
    for other in range(self.n):
        row[other] = distance(&self.metric, city, other) + self.shift
        if other != city and 0 < row[other] < nearest:
            nearest = row[other]
    for k in range(NEAR):  # a spare slot names the city itself, which is never unvisited
        near.city[k] = city
    for other in range(self.n):
        row[other] = 0 if other == city else _visibility(self, nearest, row[other])
        near.far_visibility += min(row[other], near.weight[NEAR - 1])
        k = NEAR - 1
        if row[other] > near.weight[k]:
            while k and row[other] > near.weight[k - 1]:
                near.city[k], near.weight[k] = near.city[k - 1], near.weight[k - 1]
                k -= 1
            near.city[k], near.weight[k] = other, row[other]
    near.far_weight = near.far_visibility
    self.rows += 1
    self.work_left -= 4 * self.n


cdef void _start_ant(AntColony self) noexcept nogil:
    """Puts a new ant on a random city."""
    cdef int city
    for city in range(self.n):
        self.tour[city], self.place[city], self.unvisited[city] = city, city, 1
    self.left = self.n
    _visit(self, below(&self.random.rng, self.n))


cdef inline void _visit(AntColony self, int city) noexcept nogil:
    """Moves the ant to a city, which leaves the unvisited part of `tour`."""
    self.left -= 1
    cdef int displaced = self.tour[self.left], at = self.place[city]
    self.tour[at], self.place[displaced] = displaced, at
    self.tour[self.left], self.unvisited[city] = city, 0


cdef inline int _choose_city(AntColony self, int city) noexcept nogil:
    """Draws the next city, by rejection sampling.

    The first draw is over the unvisited near cities and all the far ones, visited or not. Only if
    it falls among the far ones are those looked at. If it then falls on the visited ones' share, a
    second draw is made over exactly the unvisited cities.
    """
    cdef const NearCities* near = self.near + city
    cdef const double* row = self.weights + <size_t>city * self.n
    cdef double cumulative[NEAR]
    cdef double close = 0, total = 0, point = 0
    cdef int k, passed = 0
    self.work_left -= 2 * NEAR
    for k in range(NEAR):
        close += near.weight[k] * self.unvisited[near.city[k]]
        cumulative[k] = close
    if close > _LEAST_SAFE_TOTAL:
        point = uniform(&self.random.rng) * (close + near.far_weight)
        if point < close:
            for k in range(NEAR):
                passed += cumulative[k] <= point
            return near.city[passed]

    self.work_left -= self.left
    for k in range(self.left):
        total += row[self.tour[k]]
        self.spare[k] = total
    if total <= _LEAST_SAFE_TOTAL:
        _rescale_weights(self, city)
    elif close > _LEAST_SAFE_TOTAL and point < total:
        # The draw fell on an unvisited far city. Past `total` it is void, and is made again.
        total = close
        for k in range(NEAR):
            if self.unvisited[near.city[k]]:
                self.spare[self.place[near.city[k]]] = -1
        for k in range(self.left):
            if self.spare[k] >= 0:
                total += row[self.tour[k]]
                if point < total:
                    return self.tour[k]
        return _choose_city(self, city)  # only rounding leads here
    return _draw(self)


cdef inline int _draw(AntColony self) noexcept nogil:
    """Draws an unvisited city by bisection, given the running sums of their weights in `spare`."""
    cdef double point = uniform(&self.random.rng) * self.spare[self.left - 1]
    cdef int middle, low = 0, high = self.left - 1
    while low < high:
        middle = (low + high) // 2
        if point < self.spare[middle]:
            high = middle
        else:
            low = middle + 1
    return self.tour[low]


cdef void _rescale_weights(AntColony self, int city) noexcept nogil:
    """Fills `spare` when all the unvisited cities are so far that their weights underflow.

    The weights are computed again, relative to the nearest of those cities.
    """
    cdef double* weights = self.spare
    cdef double nearest = INFINITY
    cdef const Trail* trail
    cdef Py_ssize_t k
    for k in range(self.left):
        weights[k] = distance(&self.metric, city, self.tour[k]) + self.shift
        nearest = min(nearest, weights[k])
    for k in range(self.left):
        weights[k] = _visibility(self, nearest, weights[k])
    for k in range(self.trail_count):
        trail = self.trails + k
        if trail.origin == city and self.unvisited[trail.target]:
            weights[self.place[trail.target]] *= _pheromone_factor(self, trail)
    for k in range(1, self.left):
        weights[k] += weights[k - 1]
    self.work_left -= 4 * self.left + self.trail_count
